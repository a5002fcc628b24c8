using System.Text.Json;

namespace LiveTranscriber.Tests.Live;

public sealed class RecordingTests : JackStage
{
    [Fact]
    public void Kill_9_leaves_a_file_that_opens_with_all_but_the_last_two_seconds()
    {
        string earlier = Write("take.mid", "an earlier take");
        StartPiano();
        Child live = Live("--record", "take.mid", "--json");
        live.Says("note_on", times: 25);
        live.Signal("KILL");
        JsonElement[] sent = [.. live.Wait().Lines.Where(line => line.Contains("note_on")).Select(line => JsonElement.Parse(line))];
        double end = sent.Max(note => note.GetProperty("emitted").GetDouble());
        List<Note> kept = Listening.ReadMidi(At("take-2.mid"));
        Assert.All(
            sent.Where(note => note.GetProperty("emitted").GetDouble() < end - 2),
            note => Assert.Contains(kept, saved => saved.Pitch == note.GetProperty("pitch").GetInt32()
                && Math.Abs(saved.Onset - note.GetProperty("time").GetDouble()) < 0.001));
        Assert.InRange(kept.Count, 10, 30);
        Assert.Equal("an earlier take", File.ReadAllText(earlier));
    }

    [Fact]
    public void A_full_disk_is_reported_while_MIDI_goes_on_and_nothing_is_lost()
    {
        StartPiano();
        Child live = Live("--record", "take.mid");
        live.Says("Listening");

        // Every write to /dev/full fails as on a full disk. A save that was under way may replace the link, so it is laid again.
        Child.Until(() => live.Errors.Contains("No space left on device")
            || Child.Run("ln", ["-sf", "/dev/full", At("take.mid")]).ExitCode != 0, () => live.Errors);
        AssertDemoArrives(4);
        File.Delete(At("take.mid"));
        live.Says("saved again");
        live.Signal("INT");
        live.Wait().Succeeded();
        Assert.Equal(live.Lines.Count(line => line.Contains(" on ")), Listening.ReadMidi(At("take.mid")).Count);
    }
}
