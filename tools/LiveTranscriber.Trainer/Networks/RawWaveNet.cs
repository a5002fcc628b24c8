using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>The WaveNet of Martak and others, on raw samples. A recipe centres it by looking ahead half its receptive field.</summary>
/// <param name="Channels">The width of the residual path and of the gates.</param>
/// <param name="SkipChannels">The width of the skip path and of the output layers.</param>
/// <param name="Dilations">In samples, one layer each.</param>
/// <param name="AverageFirst">
/// Averages each frame's skip connections, and not its probabilities as the paper does. The output layers then run once
/// a frame and not once a sample.
/// </param>
internal sealed record RawWaveNet(int Channels, int SkipChannels, int[] Dilations, bool AverageFirst) : Network
{
    public override Signal Forward(Signal features, int valuesPerKey)
    {
        Signal x = features.Join(-1, features.DelayRows("input", 1)).Dense("input", Channels, kind: WeightKind.Plain);
        List<Signal> skips = [];
        foreach ((int layer, int dilation) in Dilations.Index())
        {
            Signal both = x.Join(-1, x.DelayRows($"layer{layer}", dilation));
            Signal gated = both.Dense($"layer{layer}.filter", Channels).Tanh() * both.Dense($"layer{layer}.gate", Channels, gain: 2)
                .Sigmoid();
            skips.Add(AverageFirst ? gated.Mean(-2) : gated);
            x = layer + 1 < Dilations.Length ? x + gated.Dense($"layer{layer}.residual", Channels) : x;
        }

        // One matrix on all layers side by side is the sum of each layer's own.
        Signal hidden = skips[0].Join(-1, [.. skips.Skip(1)]).Dense("skip", SkipChannels, gain: 4, bias: true).Relu()
            .Dense("output", SkipChannels, gain: 1.4, bias: true).Relu();
        if (AverageFirst)
        {
            return KeyOutputs(hidden.Reshape(SkipChannels), valuesPerKey);
        }

        Signal logits = Head(hidden, valuesPerKey);
        return (LogOfMeanSigmoid(logits) - LogOfMeanSigmoid(logits.Then(-logits.Value, "Neg"))).Reshape(Keyboard.Keys, valuesPerKey);
    }

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        Limits.Require("channels", Channels, 1, 1024);
        Limits.Require("skip_channels", SkipChannels, 1, 4096);
        RequireSizes("dilations", Dilations, 1, 1 << 14);
        if (frontEnd is not SampleSettings || (!AverageFirst && decoder.ValuesPerKey() != 1))
        {
            throw new InvalidDataException("front_end must be of kind samples for this network, and its decoder of kind frames or onsets");
        }
    }

    private static Signal LogOfMeanSigmoid(Signal logits)
    {
        Signal mean = logits.Sigmoid().Mean(-2) + logits.Pass.Constant(tensor([1e-4f]));
        return mean.Then(mean.Value.log(), "Log");
    }
}
