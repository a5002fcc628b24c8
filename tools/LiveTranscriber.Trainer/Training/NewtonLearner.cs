using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>Fits <see cref="Logistic"/> to a fixed set of frames. Each step is one of Newton's method for every key.</summary>
internal sealed class NewtonLearner : ILearner
{
    /// <summary>Keeps the weights finite for a key whose frames can be split perfectly.</summary>
    private const double Ridge = 1;

    /// <summary>Below any threshold, at any sensitivity.</summary>
    private const float NeverLogit = -30;

    private readonly Checkpoint checkpoint;
    private readonly Tensor inputs, truth;
    private readonly long[][] framesOfKey;
    private readonly HashSet<int> rareKeys;

    public NewtonLearner(Checkpoint checkpoint, Logistic network, Examples examples, int threads)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        this.checkpoint = checkpoint;
        Recipe recipe = checkpoint.Recipe;
        Weights weights = checkpoint.Current;
        var drawn = new Example[((network.FitFrames - 1) / recipe.Training.ClipFrames) + 1];
        Parallel.For(
            0, drawn.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, clip => drawn[clip] = examples.Example(clip));
        FramesPerStep = drawn.Length * recipe.Training.ClipFrames;

        Tensor features = cat([.. drawn.Select(example => tensor(example.Features))]).reshape(1, FramesPerStep, -1).to(weights.Device);
        Tensor spectra = network.Clean(new Signal(new Pass(weights), features, null)).Value[0];
        if (checkpoint.Progress.Step == 0)
        {
            FindComponents(spectra, network.Components);
        }

        Tensor components = (spectra - weights[Logistic.Centre]).mm(weights[Logistic.Axes]);
        inputs = nn.functional.pad(components, [0, 1], value: 1).DetachFromDisposeScope();
        truth = cat([.. drawn.Select(example => tensor(example.Targets))]).reshape(FramesPerStep, Keyboard.Keys, -1).select(
            2, 0).t().contiguous().DetachFromDisposeScope();
        var random = new Random(recipe.Training.Seed);
        framesOfKey =
            [.. Enumerable.Range(0, Keyboard.Keys).Select(key => Thin(truth[key].data<float>().ToArray(), network.PositiveShare, random))];
        rareKeys = Rarest(truth.sum([1]).data<float>().ToArray(), network.RareShare);
    }

    public string Description => "Newton's method";

    public int FramesPerStep { get; }

    /// <summary>Frames in which the key sounds in the wanted share, keeping as many as that allows.</summary>
    public static long[] Thin(float[] sounding, double positiveShare, Random random)
    {
        long[] frames = [.. Enumerable.Range(0, sounding.Length).Select(frame => (long)frame)];
        random.Shuffle(frames);
        ILookup<bool, long> sorted = frames.ToLookup(frame => sounding[frame] > 0);
        double total = Math.Min(sorted[true].Count() / positiveShare, sorted[false].Count() / (1 - positiveShare));
        return total == 0 ? frames : [.. sorted[true].Take((int)Math.Round(total * positiveShare)),
            .. sorted[false].Take((int)Math.Round(total * (1 - positiveShare)))];
    }

    /// <summary>Thinning makes every key seem as common as any other, so a rare one gives many false notes for each true one.</summary>
    public static HashSet<int> Rarest(float[] framesByKey, double share)
    {
        double left = share * framesByKey.Sum();
        return [.. Enumerable.Range(0, framesByKey.Length).OrderBy(key => framesByKey[key]).TakeWhile(key => (left -= framesByKey[key]) > 0)];
    }

    public double? Step()
    {
        using var frozen = no_grad();
        Weights weights = checkpoint.Current;
        double loss = 0;
        for (int key = 0; key < Keyboard.Keys; key++)
        {
            using var scope = NewDisposeScope();
            Tensor slope = weights[Network.HeadName].select(1, key), bias = weights[Network.HeadName + ".bias"].narrow(0, key, 1);
            if (rareKeys.Contains(key))
            {
                slope.zero_();
                bias.fill_(NeverLogit);
                continue;
            }

            Tensor frames = tensor(framesOfKey[key]), x = inputs.index_select(0, frames.to(weights.Device)),
                y = truth[key].index_select(0, frames).to(weights.Device);
            Tensor theta = cat([slope, bias]) * (checkpoint.Progress.Step == 0 ? 0 : 1), logits = x.mv(theta), p = logits.sigmoid();
            Tensor hessian = (x * (p * (1 - p)).unsqueeze(1)).t().mm(x) + (Ridge * eye(theta.size(0), device: weights.Device));
            Tensor change = linalg.solve(hessian, x.t().mv(p - y) + (Ridge * theta));

            // A full step can overshoot where the classes nearly separate.
            double before = Cost(theta);
            for (int halvings = 0; halvings < 20 && !(Cost(theta - change) <= before); halvings++)
            {
                change /= 2;
            }

            slope.copy_((theta - change).narrow(0, 0, slope.size(0)));
            bias.copy_((theta - change).narrow(0, slope.size(0), 1));
            loss += before / x.size(0);

            double Cost(Tensor candidate) =>
                nn.functional.binary_cross_entropy_with_logits(x.mv(candidate), y, reduction: nn.Reduction.Sum).item<float>()
                + (Ridge / 2 * candidate.square().sum().item<float>());
        }

        checkpoint.Average.MoveTowards(weights, 1);
        return loss;
    }

    public void Dispose()
    {
        inputs.Dispose();
        truth.Dispose();
    }

    /// <summary>The axes are scaled to give unit variance, which changes no prediction and keeps the Hessian well conditioned.</summary>
    private void FindComponents(Tensor spectra, int count)
    {
        Tensor centre = spectra.mean([0]), centred = spectra - centre;
        (Tensor variances, Tensor axes) = linalg.eigh((centred.t().mm(centred) / spectra.size(0)).to(ScalarType.Float64), 'L');
        long first = variances.size(0) - count;
        checkpoint.Current[Logistic.Centre].copy_(centre);
        checkpoint.Current[Logistic.Axes].copy_(
            axes.narrow(1, first, count) * (variances.narrow(0, first, count).clamp_min(0) + (1e-6 * variances.max()) + 1e-20).rsqrt());
    }
}
