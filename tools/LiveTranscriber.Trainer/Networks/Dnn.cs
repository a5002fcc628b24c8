using LiveTranscriber.Decoding;
using LiveTranscriber.Features;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>Budáč's DNN: one standardized spectrum through ReLU layers.</summary>
internal sealed record Dnn(int[] Layers, double Dropout) : Network
{
    public override Signal Forward(Signal features, int valuesPerKey) => KeyOutputs(
        Layers.Index().Aggregate(
            features.Standardize("input"), (x, layer) => x.Dense($"layer{layer.Index}", layer.Item, bias: true).Relu().Dropout(Dropout)),
        valuesPerKey);

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        RequireSizes("layers", Layers, 1, 8192);
        Limits.Require("dropout", Dropout, 0, 0.9);
        RequireSpectra(frontEnd);
    }
}
