using System.Diagnostics;
using LiveTranscriber.Cli.Screen;
using LiveTranscriber.IO.Live;
using LiveTranscriber.IO.Systems;
using LiveTranscriber.Playing;

namespace LiveTranscriber.Cli.Control;

/// <summary>The events of the control protocol: the notes as <see cref="JsonView"/> writes them, every report, and the readings.</summary>
internal sealed class ControlView(LiveStatus status) : IView
{
    private const double ReadingSeconds = 0.05, IdleSeconds = 1;

    private readonly JsonView notes = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private Readings told;
    private double nextReadingSeconds, nextIdleSeconds;

    public int IntervalMilliseconds => notes.IntervalMilliseconds;

    public void Show(TimedNote note, OutputBuffer output) => notes.Show(note, output);

    public void ShowPedal(TimedNote pedal, OutputBuffer output) => notes.ShowPedal(pedal, output);

    public void Tell(Report report, OutputBuffer output) => output.Text(report.ToJson().ToJsonString()).Text("\n");

    public void Refresh(OutputBuffer output)
    {
        double now = Stopwatch.GetElapsedTime(started).TotalSeconds;
        if (now < nextReadingSeconds || status.Phase is SessionPhase.Starting or SessionPhase.Stopped)
        {
            return;
        }

        nextReadingSeconds = Math.Max(now, nextReadingSeconds + ReadingSeconds);
        var readings = new Readings(
            Math.Round(status.Meter?.TakePeakDb() ?? LevelMeter.FloorDb, 1) + 0.0,
            status.Notes > 0 ? (int)Math.Round(status.DelaySeconds * 1000) : -1,
            Math.Round(Math.Min(1, status.Load), 2),
            status.Dropouts,
            Math.Round(status.TuningHz, 1));
        if (readings != told || now >= nextIdleSeconds)
        {
            told = readings;
            nextIdleSeconds = now + IdleSeconds;
            Write(output);
        }
    }

    private void Write(OutputBuffer output)
    {
        output.Text("{\"event\":\"status\",\"time\":").Number(status.Seconds, 3)
            .Text(",\"level_db\":").Number(told.LevelDb, 1)
            .Text(",\"delay_ms\":");
        _ = told.DelayMilliseconds < 0 ? output.Text("null") : output.Number(told.DelayMilliseconds);
        output.Text(",\"load\":").Number(told.Load, 2)
            .Text(",\"dropouts\":").Number(told.Dropouts)
            .Text(",\"tuning_hz\":").Number(told.TuningHz, 1)
            .Text(",\"callback_bytes\":").Number(CycleCount.AllocatedBytes)
            .Text("}\n");
    }

    private readonly record struct Readings(double LevelDb, int DelayMilliseconds, double Load, int Dropouts, double TuningHz);
}
