using LiveTranscriber.Cli.Screen;
using LiveTranscriber.IO.Live;

namespace LiveTranscriber.Tests.Cli;

public sealed class ScreenTests
{
    /// <summary>Garbage would bring a collection, and that would pause the audio callback.</summary>
    [Fact]
    public void No_view_allocates_for_notes_or_redrawing()
    {
        using var stop = new StopSignal();
        var status = new LiveStatus { Input = "piano", Notes = 1, Listening = true };
        var router = new NoteRouter(new NoteMapping());
        var options = new TranscriberOptions { Model = TranscriptionModel.Default };
        var controls = new Controls(new LiveSession(null, options, router, status), router, stop);
        long written = 0;
        var output = new OutputBuffer(bytes =>
        {
            written += bytes.Length;
            return bytes.Length;
        });
        foreach (IView view in new IView[] { new PlainView(), new JsonView(), new TerminalView(status, controls, options, 0) })
        {
            long before = 0;
            for (int step = 0; step < 300; step++)
            {
                (before, written) = step == 5 ? (GC.GetAllocatedBytesForCurrentThread(), 0) : (before, written);
                status.Hear(step / 300f);
                view.Show(new TimedNote(21 + (step / 2 % 88), step % 2 == 0 ? 1 + (step % 127) : 0, step, step), output);
                view.Refresh(output);
                output.Flush();
            }

            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Assert.InRange(written, 5000, long.MaxValue);
        }
    }

    [Fact]
    public void The_meter_tells_of_clipping_and_of_too_little_gain()
    {
        var meter = new LevelMeter(intervalSeconds: 1);
        (bool Clipping, bool Quiet)[] hints = [.. ((float[])[0.3f, 1, 0.3f, 0.001f, 0.001f, 0.001f, 0.001f, 0, 0.1f]).Select(peak =>
        {
            meter.Update(peak);
            return (meter.IsClipping, meter.IsTooQuiet);
        })];
        Assert.Equal(".CCC...Q.", string.Concat(hints.Select(hint => hint.Clipping ? 'C' : hint.Quiet ? 'Q' : '.')));
    }
}
