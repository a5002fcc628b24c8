using LiveTranscriber.Decoding;

namespace LiveTranscriber.Tests.Engine;

public sealed class TouchTests
{
    private static readonly Touch Usual = new(60, -30);

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Faint_sounds_before_the_first_note_do_not_move_it(int ghosts)
    {
        float alone = Scale([]).Velocity(Usual);
        Assert.InRange(Scale(Enumerable.Repeat(new Touch(60, -58), ghosts)).Velocity(Usual) - alone, -1, 8);
    }

    [Fact]
    public void One_bang_does_not_silence_the_player()
    {
        Touch[] playing = [.. Enumerable.Repeat(Usual, 60)];
        Assert.InRange(Scale([new Touch(90, 0), .. playing]).Velocity(Usual) - Scale(playing).Velocity(Usual), -3, 1);
    }

    [Fact]
    public void Louder_is_always_higher_and_the_softest_playing_stays_audible()
    {
        VelocityScale scale = Scale(Enumerable.Repeat(Usual, 100));
        float[] velocities = [.. Enumerable.Range(-30, 55).Select(db => scale.Velocity(Usual with { LoudnessDb = Usual.LoudnessDb + db }))];
        Assert.All(velocities.Zip(velocities.Skip(1)), pair => Assert.True(pair.First < pair.Second));
        Assert.InRange(velocities[0], 12, 25);
        Assert.InRange(velocities[^1], 100, 127);
    }

    [Fact]
    public void The_scale_follows_a_microphone_that_was_moved_away()
    {
        Touch far = Usual with { LoudnessDb = Usual.LoudnessDb - 25 };
        VelocityScale scale = Scale([.. Enumerable.Repeat(Usual, 2000), .. Enumerable.Repeat(far, 1000)]);
        Assert.Equal(Scale(Enumerable.Repeat(Usual, 1000)).Velocity(Usual), scale.Velocity(far), 0.1);
    }

    [Theory]
    [InlineData(-18, false)]
    [InlineData(12, false)]
    [InlineData(25, false)]
    [InlineData(-12, true)]
    public void A_turn_of_the_gain_knob_is_forgotten_within_thirty_notes(float turnDb, bool isChecked)
    {
        var random = new Random(1);
        Touch[] playing = [.. Enumerable.Range(0, 630)
            .Select(_ => new Touch(Usual.Guess + random.Next(-6, 7), Usual.LoudnessDb + random.Next(-3, 4)))];
        var scale = new VelocityScale(1.5f, 0) { Range = isChecked ? new TouchRange(new Touch(40, -42), new Touch(80, -18)) : null };
        Array.ForEach(playing[..600], scale.Remember);
        float before = scale.Velocity(Usual);
        Array.ForEach(playing[600..], touch => scale.Remember(touch.Louder(turnDb)));
        Assert.Equal(before, scale.Velocity(Usual.Louder(turnDb)), 6f);
    }

    [Fact]
    public void A_long_quiet_passage_stays_quiet()
    {
        var quiet = new Touch(Usual.Guess - 14, Usual.LoudnessDb - 10);
        VelocityScale scale = Scale(Enumerable.Repeat(Usual, 100));
        float first = scale.Velocity(quiet);
        Enumerable.Repeat(quiet, 300).ToList().ForEach(scale.Remember);
        Assert.Equal(first, scale.Velocity(quiet), 3f);
        Assert.InRange(scale.Velocity(Usual) - first, 15, 40);
    }

    [Fact]
    public void A_register_that_the_microphone_favours_is_evened_out()
    {
        Touch bass = new(60, -26, Key: 20), treble = new(60, -34, Key: 60);
        VelocityScale scale = Scale(Enumerable.Range(0, 100).Select(i => i % 2 == 0 ? bass : treble));
        float atFirst = scale.Velocity(treble.Louder(8)) - scale.Velocity(treble);
        Assert.InRange(scale.Velocity(bass) - scale.Velocity(treble), 0, atFirst / 2);
    }

    [Fact]
    public void The_first_notes_are_as_loud_as_the_same_notes_later()
    {
        List<Note> twice = Listening.Notes([.. Repository.Demo(), .. Repository.Demo()]);
        double first = twice.Where(note => note.Onset < 1.4).Average(note => note.Velocity);
        Assert.InRange(first - twice.Where(note => note.Onset is > 12 and < 13.4).Average(note => note.Velocity), -10, 10);
    }

    [Fact]
    public void A_lowest_velocity_leaves_out_the_softer_notes_and_changes_no_other()
    {
        List<Note> all = Listening.Notes(Repository.Demo());
        int lowest = (int)all.Average(note => note.Velocity);
        List<Note> kept = Listening.Notes(Repository.Demo(), options: new() { MinVelocity = lowest });
        Assert.InRange(kept.Count, 1, all.Count - 1);
        Assert.Equal(all.Where(note => note.Velocity >= lowest).Select(Strike), kept.Select(Strike));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Transcriber(48_000, _ => { }, new() { MinVelocity = 128 }));

        static Note Strike(Note note) => note with { Offset = 0 };
    }

    private static VelocityScale Scale(IEnumerable<Touch> heard)
    {
        var scale = new VelocityScale(1.5f, 0);
        heard.ToList().ForEach(scale.Remember);
        return scale;
    }
}
