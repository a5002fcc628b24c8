using LiveTranscriber.Decoding;

namespace LiveTranscriber.Pianos;

/// <summary>What the engine takes from a sound check. A part is null if its step was skipped, and the default knows nothing.</summary>
internal readonly record struct PianoProfile(double? TuningHz, TouchRange? Range);
