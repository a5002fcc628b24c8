using System.Text.Json.Serialization;

namespace LiveTranscriber.Trainer.Datasets;

internal enum Split
{
    Training,
    Validation,
}

/// <summary>One <c>[[data]]</c> table of a recipe.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(SynthesizedData), "synthesized")]
internal abstract record DataSettings
{
    /// <summary>How often this source is drawn, beside the others.</summary>
    public double Weight { get; init; } = 1;

    public abstract IClipSource Open(DataFolder folder, Split split, int sampleRate);

    public virtual void Validate() => Limits.Require("weight", Weight, 1e-6, 1e6);
}
