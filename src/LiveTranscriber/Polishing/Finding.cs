using LiveTranscriber.Decoding;

namespace LiveTranscriber.Polishing;

internal enum FindingKind : byte
{
    Struck,

    /// <summary>The end of that key's latest note. A later finding may move it, and infinity says that it sounds on after all.</summary>
    Ended,
}

/// <summary>What the second look has found of one key. It holds no reference, so it can cross threads in a ring.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Pitch">As played, before any mapping.</param>
/// <param name="Seconds">When, on the engine's clock.</param>
/// <param name="Touch">Of a strike.</param>
internal readonly record struct Finding(FindingKind Kind, int Pitch, double Seconds, Touch Touch = default);

/// <summary>A whole note of a <see cref="PolishedTake"/>, in seconds.</summary>
internal readonly record struct PolishedNote(double Onset, double Offset, int Pitch, int Velocity);
