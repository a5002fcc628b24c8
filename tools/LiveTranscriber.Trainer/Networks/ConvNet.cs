using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>A convolution's size in time and in frequency.</summary>
internal sealed record KernelSize(int Frames, int Bins);

/// <summary>
/// Budáč's convolutional models. The thesis convolves a window of seven spectra anew for each frame. This gives the
/// same result by keeping each layer's last outputs.
/// </summary>
/// <param name="BatchNorm">Batch normalization and ReLU (the thesis's BNR), or else tanh and sigmoid.</param>
internal sealed record ConvNet(KernelSize[] Kernels, int Filters, int PoolBins, int[] Layers, double Dropout, bool BatchNorm) : Network
{
    public override Signal Forward(Signal features, int valuesPerKey)
    {
        Signal x = features.Standardize("input").Reshape(1, features.Channels);
        foreach ((int layer, KernelSize kernel) in Kernels.Index())
        {
            x = Convolve(x, $"convolution{layer}", kernel);

            // Pooling before a rising activation changes nothing, and leaves a third of the work.
            x = (BatchNorm ? Pool(x.BatchNorm($"convolution{layer}")).Relu() : Pool(x).Tanh()).Dropout(Dropout);
        }

        x = x.Reshape(x.FrameShape[0] * x.FrameShape[1]);
        foreach ((int layer, int units) in Layers.Index())
        {
            x = x.Dense($"layer{layer}", units, bias: true);
            x = (BatchNorm ? x.BatchNorm($"layer{layer}").Relu() : x.Sigmoid()).Dropout(Dropout);
        }

        return KeyOutputs(x, valuesPerKey);
    }

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        RequireSpectra(frontEnd);
        RequireSizes("layers", Layers, 1, 8192);
        Limits.RequireItems("kernels", Kernels, 1, 8);
        Limits.Require("filters", Filters, 1, 1024);
        Limits.Require("pool_bins", PoolBins, 1, 64);
        Limits.Require("dropout", Dropout, 0, 0.9);
        int bins = frontEnd.FrameSize();
        foreach (KernelSize kernel in Kernels)
        {
            Limits.Require("frames", kernel.Frames, 1, 32);
            Limits.Require("kernels, as a width in bins,", kernel.Bins, 1, bins + 1 - PoolBins);
            bins = (bins - kernel.Bins + 1) / PoolBins;
        }
    }

    /// <summary>Earlier frames are laid in as more channels, so the convolution itself runs along frequency alone.</summary>
    private Signal Convolve(Signal x, string name, KernelSize size)
    {
        Signal window = x.Join(-2, [.. Enumerable.Range(1, size.Frames - 1).Select(ago => x.Delay($"{name}.{ago}", ago))]);
        long inputs = window.FrameShape[0];
        Signal kernel = x.Pass.Weight(name, WeightKind.Matrix, () => randn(Filters, inputs, size.Bins) / Math.Sqrt(inputs * size.Bins));
        Signal bias = x.Pass.Weight(name + ".bias", WeightKind.Plain, () => zeros(Filters));
        return window.Then(ByFrame(window, frames => Slide(frames, kernel.Value, bias.Value)), "Conv", kernel, bias);
    }

    /// <summary>A convolution as one matrix product. On a Zen 5, libtorch's own gives results that are wrong by several percent.</summary>
    private static Tensor Slide(Tensor frames, Tensor kernel, Tensor bias)
    {
        if (frames.requires_grad)
        {
            // Patches have a slow gradient. So each bin is multiplied for all taps at once, and the products are shifted and added.
            long taps = kernel.size(2), bins = frames.size(2) - taps + 1;
            Tensor[] products = nn.functional.linear(frames.transpose(1, 2), kernel.permute(2, 0, 1).flatten(0, 1))
                .unflatten(2, [taps, kernel.size(0)]).unbind(2);
            return products.Index().Aggregate(bias, (sum, tap) => sum + tap.Item.narrow(1, tap.Index, bins)).transpose(1, 2).contiguous();
        }

        Tensor patches = frames.unfold(2, kernel.size(2), 1).transpose(1, 2).flatten(2);
        return nn.functional.linear(patches, kernel.flatten(1), bias).transpose(1, 2).contiguous();
    }

    private Signal Pool(Signal x) => x.Then(
        ByFrame(x, frames => nn.functional.max_pool1d(frames, PoolBins, PoolBins)),
        (graph, name) => graph.Node("MaxPool", [name], ("kernel_shape", new long[] { PoolBins }), ("strides", new long[] { PoolBins })));

    private static Tensor ByFrame(Signal x, Func<Tensor, Tensor> apply) => apply(x.Value.flatten(0, 1)).unflatten(0, x.Value.shape[..2]);
}
