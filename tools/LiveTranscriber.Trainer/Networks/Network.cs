using System.Text.Json.Serialization;
using LiveTranscriber.Decoding;
using LiveTranscriber.Features;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>An architecture: its settings in a recipe, and its one forward pass, which both trains and exports.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(HarmonicWaveNet), "wavenet")]
[JsonDerivedType(typeof(FeedForward), "feed-forward")]
[JsonDerivedType(typeof(RawWaveNet), "wavenet-raw")]
[JsonDerivedType(typeof(Dnn), "dnn")]
[JsonDerivedType(typeof(Lstm), "lstm")]
[JsonDerivedType(typeof(ConvNet), "convnet")]
[JsonDerivedType(typeof(Logistic), "logistic")]
internal abstract record Network
{
    public const string HeadName = "head";

    /// <summary>From a frame of features to [key, value] for that frame.</summary>
    public abstract Signal Forward(Signal features, int valuesPerKey);

    public abstract void Validate(FrontEndSettings frontEnd, DecoderSettings decoder);

    /// <summary>The last layer of a network that has no axis of keys. It starts at "no", as most keys are silent.</summary>
    protected static Signal Head(Signal x, int valuesPerKey) =>
        x.Dense(HeadName, Keyboard.Keys * valuesPerKey, gain: 0.3, kind: WeightKind.Plain)
        .Bias(HeadName, () => TorchSharp.torch.full(Keyboard.Keys * valuesPerKey, -3f));

    protected static Signal KeyOutputs(Signal x, int valuesPerKey) => Head(x, valuesPerKey).Reshape(Keyboard.Keys, valuesPerKey);

    protected static void RequireSpectra(FrontEndSettings frontEnd)
    {
        if (frontEnd.Shape().Length != 1)
        {
            throw new InvalidDataException("front_end must be of kind cqt or spectrum for this network");
        }
    }

    protected static void RequireSizes(string name, int[] sizes, int min, int max, int fewest = 1)
    {
        Limits.RequireItems(name, sizes, fewest, 64);
        Array.ForEach(sizes, size => Limits.Require(name, size, min, max));
    }
}
