using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>Ebrahimi and Boin's model: a cleaned spectrum, its principal components, and a logistic regression for each key.</summary>
/// <param name="CutShare">Lines below this share of the largest are dropped.</param>
/// <param name="Components">How many principal components are kept.</param>
/// <param name="PositiveShare">Each key's frames are thinned until it sounds in this share of them.</param>
/// <param name="FitFrames">How many frames are drawn for the fit.</param>
/// <param name="RareShare">The rarest keys, which together have at most this share of what sounds, are never played.</param>
internal sealed record Logistic(double CutShare, int Components, double PositiveShare, int FitFrames, double RareShare = 0) : Network
{
    public const string Centre = "components.centre", Axes = "components.axes";

    public override Signal Forward(Signal features, int valuesPerKey)
    {
        Signal centre = features.Pass.Weight(Centre, WeightKind.Statistic, () => zeros(features.Channels));
        return KeyOutputs((Clean(features) - centre).Dense(Axes, Components, kind: WeightKind.Statistic), valuesPerKey);
    }

    /// <summary>Drops the small lines, and scales the rest to a sum of 1.</summary>
    public Signal Clean(Signal spectrum)
    {
        Signal cut = spectrum.Max(-1) * spectrum.Pass.Constant(tensor([(float)CutShare])), zero = spectrum.Pass.Constant(zeros(1));
        Signal kept = spectrum.Then(
            spectrum.Value * (spectrum.Value > cut.Value),
                (graph, name) => graph.Node("Where", [graph.Node("Greater", [name, cut.Name!]), name, zero.Name!]));
        return kept / ((kept.Mean(-1) * spectrum.Pass.Constant(tensor([(float)spectrum.Channels]))) + spectrum.Pass.Constant(
            tensor([1e-9f])));
    }

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        RequireSpectra(frontEnd);
        Limits.Require("cut_share", CutShare, 0, 0.99);
        Limits.Require("components", Components, 1, frontEnd.FrameSize());
        Limits.Require("positive_share", PositiveShare, 0.01, 0.99);
        Limits.Require("fit_frames", FitFrames, Components, 2_000_000);
        Limits.Require("rare_share", RareShare, 0, 0.5);
        if (decoder is not FrameDecoderSettings)
        {
            throw new InvalidDataException("decoder must be of kind frames for this network");
        }
    }
}
