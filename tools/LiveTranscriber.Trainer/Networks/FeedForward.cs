using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>Li's onset detector: a window of spectra scaled to a maximum of 1, then softsign layers.</summary>
internal sealed record FeedForward(int[] Layers) : Network
{
    /// <summary>A window that never reaches this is not scaled up any further, since the paper passes over it as silent.</summary>
    public const float SilentMagnitude = 1e-3f;

    public override Signal Forward(Signal features, int valuesPerKey)
    {
        Signal peak = features.Max(-1), floor = features.Pass.Constant(tensor([SilentMagnitude]));
        Signal x = features / peak.Then(maximum(peak.Value, floor.Value), "Max", floor);
        foreach ((int layer, int units) in Layers.Index())
        {
            x = x.Dense($"layer{layer}", units, gain: 2, bias: true);
            x = x.Then(x.Value / (1 + x.Value.abs()), "Softsign");
        }

        return KeyOutputs(x, valuesPerKey);
    }

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        RequireSizes("layers", Layers, 1, 8192);
        RequireSpectra(frontEnd);
    }
}
