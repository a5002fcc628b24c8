namespace LiveTranscriber.Cli.Batch;

/// <summary>What came of one file.</summary>
internal sealed record Outcome(Job Job, int Notes, double Seconds, double TuningHz, Warning[] Warnings);

/// <summary>Tells how a batch goes. Any thread may call it, one at a time.</summary>
internal interface IBatchReport
{
    /// <summary>Of the whole batch, whenever it has changed.</summary>
    void Progress(int percent);

    void Notice(string message);

    void Transcribed(Outcome outcome);

    /// <summary>The input is null for a folder that came to nothing.</summary>
    void Failed(string? input, string message);

    void Finished(int transcribed, BatchPlan plan, bool wasStopped);
}
