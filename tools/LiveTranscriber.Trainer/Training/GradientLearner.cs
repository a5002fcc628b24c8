using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using TorchSharp;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// Gradient descent on chunks of ever new clips. On a CPU each thread takes some of a step's clips, since libtorch gains
/// little from sharing out products as small as these.
/// </summary>
internal sealed class GradientLearner : ILearner
{
    private readonly Checkpoint checkpoint;
    private readonly Recipe recipe;
    private readonly ClipPool pool;
    private readonly FixedThreads workers;
    private readonly ScalarType precision;
    private readonly int parts, threadsPerPart;

    public GradientLearner(Checkpoint checkpoint, Examples examples, int threads)
    {
        Weights weights = checkpoint.Current;
        (this.checkpoint, recipe, precision) = (checkpoint, checkpoint.Recipe, Libtorch.FastestPrecision(weights.Device));
        pool = new ClipPool(recipe, examples.Example, checkpoint.Progress.NextClip, weights.Device, threads);

        // Statistics are measured over the whole batch.
        bool whole = weights.Device.type != DeviceType.CPU || weights.All.Any(weight => weight.Kind == WeightKind.Statistic);
        parts = whole ? 1 : Math.Min(threads, recipe.Training.BatchClips);
        threadsPerPart = threads / parts;
        workers = new FixedThreads(parts);
    }

    public string Description => $"{recipe.Training.Optimizer} in {precision}";

    public int FramesPerStep => recipe.Training.BatchClips * recipe.Training.ChunkFrames;

    public double? Step()
    {
        using DisposeScope scope = NewDisposeScope();

        // The optimizer's tensors are small, and OpenMP's threads would spin between them for a tenth of the run.
        set_num_threads(threadsPerPart);
        Batch batch = pool.Next(precision);
        Lesson[] lessons = workers.Run(part => Learn(batch, part));
        Array.ForEach(lessons, lesson => scope.Attach([.. lesson.Gradients, .. lesson.Next.Values]));
        pool.Advance(lessons[0].Next.Keys.ToDictionary(name => name, name => cat([.. lessons.Select(lesson => lesson.Next[name])])));
        IList<Tensor> gradients = lessons.Select(lesson => lesson.Gradients)
            .Aggregate((sum, more) => [.. sum.Zip(more, (a, b) => a + b)]);
        Progress progress = checkpoint.Progress;
        progress.NextClip = pool.NextClip;
        if (!checkpoint.Optimizer.Step(gradients, progress.Step))
        {
            return null;
        }

        // Early on the average is short, so that it forgets the random start.
        checkpoint.Average.MoveTowards(checkpoint.Current, 1 / Math.Min(recipe.Training.AverageSteps, 1 + (progress.Step / 10.0)));
        return lessons.Sum(lesson => lesson.Loss);
    }

    public void Dispose()
    {
        workers.Dispose();
        pool.Dispose();
    }

    private Lesson Learn(Batch whole, int part)
    {
        using DisposeScope scope = NewDisposeScope();
        set_num_threads(threadsPerPart);
        int clips = recipe.Training.BatchClips, first = clips * part / parts, count = (clips * (part + 1) / parts) - first;
        Batch batch = whole.Slice(first, count);
        bool isWarmingUp = checkpoint.Progress.Step < recipe.Training.WarmUpSteps;
        var pass = new Pass(checkpoint.Current, batch.Past) { Training = true, Precision = precision, KeepsAllAwake = isWarmingUp };
        Tensor outputs = pass.Run(recipe.Network, batch.Features, recipe.Decoder.ValuesPerKey()).Value;
        Tensor loss = recipe.Objective().Loss(outputs.flatten(0, -2), batch.Targets);
        if (pass.Wakefulness is Tensor wakefulness)
        {
            loss += StrikeObjective.WakeLoss(wakefulness.flatten(), batch.Targets);
        }

        loss *= (double)count / clips;
        IList<Tensor> gradients = checkpoint.Optimizer.Gradients(loss);
        scope.Detach([.. gradients, .. pass.Next.Values]);
        return new Lesson(loss.item<float>(), gradients, pass.Next);
    }

    /// <summary>Some clips' share of the loss and its gradients, and the state that they leave.</summary>
    private sealed record Lesson(double Loss, IList<Tensor> Gradients, Dictionary<string, Tensor> Next);
}
