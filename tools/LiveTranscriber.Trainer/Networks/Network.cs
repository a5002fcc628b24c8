using System.Text.Json.Serialization;
using LiveTranscriber.Decoding;
using LiveTranscriber.Features;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>An architecture: its settings in a recipe, and its one forward pass, which both trains and exports.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(HarmonicWaveNet), "wavenet")]
internal abstract record Network
{
    /// <summary>From a frame of features to [key, value] for that frame.</summary>
    public abstract Signal Forward(Signal features, int valuesPerKey);

    public abstract void Validate(FrontEndSettings frontEnd, DecoderSettings decoder);

    protected static void RequireSizes(string name, int[] sizes, int min, int max)
    {
        Limits.RequireItems(name, sizes, 1, 64);
        Array.ForEach(sizes, size => Limits.Require(name, size, min, max));
    }
}
