using System.Text.Json.Nodes;

namespace LiveTranscriber.IO.Live;

/// <summary>Their names are part of the control protocol.</summary>
internal enum ProblemKind
{
    NoInput,
    InputLost,
    InputStalled,
    NoSignal,
    Clipping,
    TooSlow,
    Dropouts,
    NoPort,
    NoLoopback,
    ReceiverLost,
    TakeNotSaved,
}

/// <summary>What to do about something, in words for any interface, and in words for a terminal.</summary>
internal sealed record Remedy(string Plain, string CommandLine)
{
    public Remedy(string anywhere)
        : this(anywhere, anywhere)
    {
    }
}

/// <summary>Something that is wrong and lasts. It is told when it begins, and again when it ends.</summary>
internal sealed record Problem : Report
{
    public Problem(ProblemKind kind, string message, Remedy remedy)
    {
        Kind = kind;
        Message = message;
        Remedy = remedy;
        Line = $"{message} {remedy.CommandLine}".TrimEnd();
    }

    public ProblemKind Kind { get; }

    public string Message { get; }

    public Remedy Remedy { get; }

    public bool IsActive { get; init; } = true;

    /// <summary>An error for the command line, from which <see cref="Behind"/> gets its parts back.</summary>
    public static TranscriberException Refusal(ProblemKind kind, string message, Remedy remedy)
    {
        var problem = new Problem(kind, message, remedy);
        return new TranscriberException(problem.Line!) { Data = { [nameof(Problem)] = problem } };
    }

    /// <summary>The problem that an error was made from, or else one of this kind in the error's words.</summary>
    public static Problem Behind(TranscriberException error, ProblemKind kind, string remedy) =>
        error.Data[nameof(Problem)] as Problem ?? new Problem(kind, error.Message, new Remedy(remedy, ""));

    public override JsonObject ToJson() => new()
    {
        ["event"] = "problem",
        ["kind"] = Word(Kind),
        ["active"] = IsActive,
        ["message"] = Message,
        ["remedy"] = Remedy.Plain,
    };
}
