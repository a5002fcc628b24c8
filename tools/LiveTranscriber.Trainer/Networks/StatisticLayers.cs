using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>The layers that act differently in training, and export as a fixed scale and shift or as nothing.</summary>
internal static class StatisticLayers
{
    private const double Epsilon = 1e-5;

    /// <summary>After this many batches the statistics are fixed, so the network's input stops moving.</summary>
    private const int MeasuredBatches = 300;

    /// <summary>Gives each input value zero mean and unit spread over the training data.</summary>
    public static Signal Standardize(this Signal x, string name)
    {
        Weights weights = x.Pass.Weights;
        Tensor mean = weights.GetOrAdd(name + ".mean", WeightKind.Statistic, () => zeros(x.FrameShape));
        Tensor square = weights.GetOrAdd(name + ".square", WeightKind.Statistic, () => ones(x.FrameShape));
        Tensor batches = weights.GetOrAdd(name + ".batches", WeightKind.Statistic, () => zeros(1));
        if (x.Pass.Training && batches.item<float>() < MeasuredBatches)
        {
            Tensor values = x.Value.detach().to(ScalarType.Float32);
            batches.add_(1);
            mean.add_((values.mean([0, 1]) - mean) / batches);
            square.add_((values.square().mean([0, 1]) - square) / batches);
        }

        return (x - x.Pass.Constant(mean)) * x.Pass.Constant(((square - mean.square()).clamp_min(0) + 1e-12).rsqrt());
    }

    /// <summary>Over the first axis of a frame.</summary>
    public static Signal BatchNorm(this Signal x, string name)
    {
        Weights weights = x.Pass.Weights;
        long channels = x.FrameShape[0];
        Tensor scale = weights.GetOrAdd(name + ".scale", WeightKind.Plain, () => ones(channels));
        Tensor shift = weights.GetOrAdd(name + ".shift", WeightKind.Plain, () => zeros(channels));
        Tensor mean = weights.GetOrAdd(name + ".mean", WeightKind.Statistic, () => zeros(channels));
        Tensor variance = weights.GetOrAdd(name + ".variance", WeightKind.Statistic, () => ones(channels));
        Tensor value =
            nn.functional.batch_norm(x.Value.flatten(0, 1), mean, variance, scale, shift, x.Pass.Training, momentum: 0.05, Epsilon);
        return x.Then(value.reshape(x.Value.shape),
            (graph, input) => graph.Node("BatchNormalization", [input, .. new[] { scale, shift, mean, variance }.Select(graph.Constant)]));
    }

    public static Signal Dropout(this Signal x, double share) =>
        x.Pass.Training && share > 0
            ? x with { Value = x.Value * (rand(x.Value.shape, device: x.Value.device) >= share).to(x.Value.dtype).mul_(1 / (1 - share)) }
            : x;
}
