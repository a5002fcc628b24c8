using System.Text.Json.Serialization;
using LiveTranscriber.Trainer.Recipes;

namespace LiveTranscriber.Trainer.Datasets;

internal enum Split
{
    Training,
    Validation,
    Test,
}

/// <summary>One <c>[[data]]</c> table of a recipe.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(SynthesizedData), "synthesized")]
[JsonDerivedType(typeof(RecordedData), "recorded")]
[JsonDerivedType(typeof(SpectralBasisData), "spectral-bases")]
internal abstract record DataSettings
{
    /// <summary>How often this source is drawn, beside the others.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>Null where the source has nothing for validation.</summary>
    public abstract IClipSource? Open(DataFolder folder, Split split, int sampleRate);

    /// <summary>Null unless the source makes its training examples itself, without audio.</summary>
    public virtual Func<Random, Example>? OpenExamples(DataFolder folder, Recipe recipe) => null;

    public virtual void Validate(Recipe recipe) => Limits.Require("weight", Weight, 1e-6, 1e6);
}
