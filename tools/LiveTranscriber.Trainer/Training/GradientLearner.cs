using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>Gradient descent on chunks of ever new clips.</summary>
internal sealed class GradientLearner(Checkpoint checkpoint, Examples examples, int threads) : ILearner
{
    private readonly Recipe recipe = checkpoint.Recipe;
    private readonly ClipPool pool =
        new(checkpoint.Recipe, examples.Example, checkpoint.Progress.NextClip, checkpoint.Current.Device, threads);
    private readonly ScalarType precision = Libtorch.FastestPrecision(checkpoint.Current.Device);

    public string Description => $"{recipe.Training.Optimizer} in {precision}";

    public int FramesPerStep => recipe.Training.BatchClips * recipe.Training.ChunkFrames;

    public double? Step()
    {
        using var scope = NewDisposeScope();
        Batch batch = pool.Next(precision);
        var pass = new Pass(checkpoint.Current, batch.Past) { Training = true, Precision = precision };
        Tensor outputs = pass.Run(recipe.Network, batch.Features, recipe.Decoder.ValuesPerKey()).Value;
        Tensor loss = recipe.Objective().Loss(outputs.flatten(0, -2), batch.Targets);
        pool.Advance(pass.Next);
        Progress progress = checkpoint.Progress;
        progress.NextClip = pool.NextClip;
        if (!checkpoint.Optimizer.Step(loss, progress.Step))
        {
            return null;
        }

        // Early on the average is short, so that it forgets the random start.
        checkpoint.Average.MoveTowards(checkpoint.Current, 1 / Math.Min(recipe.Training.AverageSteps, 1 + (progress.Step / 10.0)));
        return loss.item<float>();
    }

    public void Dispose() => pool.Dispose();
}
