namespace LiveTranscriber.Window.Protocol;

/// <param name="Name">As the protocol has it: starting, listening, stalled, waiting or stopped.</param>
internal sealed record EngineState(string Name, string? Input = null, int Channels = 0, string? Port = null)
{
    public bool IsListening => Name == "listening";
}

internal readonly record struct Status(double LevelDb, double? DelayMilliseconds, double? TuningHz)
{
    public static Status Silent => new(double.NegativeInfinity, null, null);
}

/// <param name="Name">What the engine takes.</param>
/// <param name="Label">What people read.</param>
internal sealed record Device(string Name, string Label, bool IsDefault);

internal sealed record Problem(string Kind, string Message, string Remedy);

/// <param name="Velocity">0 for a release.</param>
/// <param name="AgeSeconds">How long before the event the key moved.</param>
internal readonly record struct KeyMove(int Pitch, int Velocity, double AgeSeconds);

internal readonly record struct PedalMove(bool IsDown, double AgeSeconds);

/// <param name="Name">As the protocol has it: a4, soft, loud, done, failed or cancelled.</param>
internal sealed record SoundCheckStep(string Name, double Progress, string Message, string? Gain = null);

/// <summary>The take that is being played now.</summary>
internal sealed record OpenTake(string Path, int Notes, double Seconds);

internal sealed record Playback(string Path, double Seconds);
