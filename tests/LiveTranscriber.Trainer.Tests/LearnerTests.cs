using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Training;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Tests;

public sealed class LearnerTests : Scratch
{
    public LearnerTests() => Libtorch.Start(threads: 1);

    /// <summary>The weights stand still, so that Adam's mean holds the gradients of chunks with and without carried state.</summary>
    [Fact]
    public void Clips_shared_out_among_threads_give_the_gradient_of_the_whole_batch()
    {
        RecipeFile recipe = RecipeFile.Parse(Samples.Tiny.Replace("0.01\n", "1e-9\n").Replace("frames = 128", "frames = 64"), "tiny");
        using Checkpoint whole = new(recipe, CPU), shared = new(recipe, CPU);
        using var examples = new Examples(recipe.Recipe, new DataFolder(Folder, Folder), Split.Training);
        using var gate = new FinalizerGate();
        using var scope = NewDisposeScope();
        using ILearner one = ILearner.For(whole, examples, threads: 1), three = ILearner.For(shared, examples, threads: 3);
        for (int step = 0; step < 6; step++)
        {
            Assert.Equal(1, three.Step().Value / one.Step().Value, 1e-3);
        }

        Assert.All(whole.Current.All, weight =>
        {
            Tensor expected = whole.Optimizer.State[weight.Name + "/mean"], actual = shared.Optimizer.State[weight.Name + "/mean"];
            Assert.InRange(((actual - expected).norm() / expected.norm()).item<float>(), 0, 0.03);
        });
    }

    [Fact]
    public void SOAP_fits_inputs_that_move_together_far_better_than_Adam() =>
        Assert.InRange(LossAfterFitting(OptimizerKind.Soap), 0, 0.1 * LossAfterFitting(OptimizerKind.Adam));

    private static float LossAfterFitting(OptimizerKind kind)
    {
        using var gate = new FinalizerGate();
        using var scope = NewDisposeScope();
        var random = new Random(1);
        Tensor inputs = Noise(200, 12) + (30 * Noise(200, 1)), wanted = inputs.mm(Noise(12, 4));
        using var weights = new Weights(CPU);
        Tensor matrix = weights.GetOrAdd("matrix", WeightKind.Matrix, () => zeros(12, 4));
        using var optimizer = new Optimizer(weights, new() { Steps = 300, Optimizer = kind, LearningRate = 0.03, WarmUpSteps = 1 });
        for (int step = 0; step < 300; step++)
        {
            Assert.True(optimizer.Step(optimizer.Gradients(Loss()), step));
        }

        return Loss().item<float>();

        Tensor Loss() => (inputs.mm(matrix) - wanted).square().mean();

        Tensor Noise(int rows, int columns) =>
            tensor(Enumerable.Range(0, rows * columns).Select(_ => random.NextSingle() - 0.5f).ToArray(), [rows, columns]);
    }
}
