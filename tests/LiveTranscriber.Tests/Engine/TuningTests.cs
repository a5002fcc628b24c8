using LiveTranscriber.Features;

namespace LiveTranscriber.Tests.Engine;

public sealed class TuningTests
{
    private static readonly Note[] Scale =
        [.. ((int[])[60, 62, 64, 65, 67, 69, 71, 72, 67, 64, 60, 55])
            .Select((pitch, i) => new Note(0.3 * (i + 1), (0.3 * (i + 1)) + 0.27, pitch, 75))];

    [Theory]
    [InlineData(426, 16_000)]
    [InlineData(432, 44_100)]
    [InlineData(440, 8_000)]
    [InlineData(448, 96_000)]
    public void A_recording_played_at_another_speed_is_followed_to_its_tuning(int tuningHz, int rate)
    {
        double speed = tuningHz / 440.0;
        (List<Note> notes, double heardHz) = Hear(Resampler.Convert(Repository.Demo(), 16_000 * tuningHz / 440, rate), rate);
        Assert.Equal(tuningHz, heardHz, 1.5);
        Listening.AssertDemo(
            notes.Select(note => note with { Onset = note.Onset * speed }), from: 1, to: 12, floor: 93, toleranceSeconds: 0.03);
    }

    [Theory]
    [InlineData(415, 412)]
    [InlineData(392, 395)]
    [InlineData(466, 462)]
    public void A_piano_that_has_moved_since_its_sound_check_is_followed_from_there(double checkedHz, double nowHz)
    {
        var options = new TranscriberOptions { SoundCheck = new SoundCheck(new(checkedHz, Range: null)) };
        (List<Note> notes, double heardHz) = Hear(new MadePiano(nowHz).Play(Scale), options: options);
        Assert.Equal(nowHz, heardHz, 0.5);
        Assert.InRange(Listening.F1(Scale, notes), 95, 100);
    }

    [Fact]
    public void It_settles_within_a_few_notes() => Assert.Equal(431, Hear(new MadePiano(431).Play(Scale[..4])).TuningHz, 0.5);

    [Fact]
    public void A_fixed_tuning_stays_even_at_440() =>
        Assert.Equal(440, Hear(new MadePiano(431).Play(Scale), options: new() { TuningHz = 440 }).TuningHz);

    [Fact]
    public void A_piano_in_tune_gives_exactly_the_notes_of_a_fixed_tuning()
    {
        float[] samples = new MadePiano(441).Play(Scale);
        Assert.Equal(Listening.Events(samples, options: new() { TuningHz = 440 }), Listening.Events(samples));
    }

    [Fact]
    public void A_sour_key_does_not_drag_it_however_often_it_is_played()
    {
        var piano = new MadePiano(434) { StringCents = pitch => [pitch == 74 ? -28 : 0] };
        Note[] repeats = [.. Enumerable.Range(0, 30).Select(i => new Note(4 + (0.2 * i), 4.18 + (0.2 * i), 74, 80))];
        Assert.Equal(434, Hear(piano.Play([.. Scale, .. repeats])).TuningHz, 0.5);
    }

    [Fact]
    public void A_singer_who_is_flat_does_not_drag_it()
    {
        float[] samples = Repository.Demo();
        double phase = 0, level = Math.Sqrt(samples.Average(sample => sample * sample));
        for (int n = 0; n < samples.Length; n++)
        {
            double seconds = n / 16_000.0, pitch = Scale[(int)seconds].Pitch - 0.35 + (0.3 * Math.Sin(2 * Math.PI * 5.5 * seconds));
            phase += 2 * Math.PI * Keyboard.FrequencyHz(pitch) / 16_000;
            samples[n] += (float)(level * (Math.Sin(phase) + (0.5 * Math.Sin(2 * phase)) + (0.3 * Math.Sin(3 * phase))));
        }

        Assert.Equal(Hear(Repository.Demo()).TuningHz, Hear(samples).TuningHz, 1.0);
    }

    [Fact]
    public void Following_sees_no_future_and_depends_on_no_block_size_and_allocates_nothing()
    {
        float[] samples = new MadePiano(429, 44_100).Play(Scale);
        List<NoteEvent> whole = Listening.Events(samples, 44_100);
        var random = new Random(1);
        Assert.Equal(whole, Listening.Events(samples, 44_100, new() { Offline = true }, () => random.Next(900)));
        int cut = (int)whole.Where(note => note.IsOn).ElementAt(3).EmittedSample;
        Assert.Equal(
            whole.Where(note => note.IsOn && note.EmittedSample <= cut), Listening.Events(samples[..cut], 44_100).Where(note => note.IsOn));

        using var transcriber = new Transcriber(44_100, _ => { });
        long before = GC.GetAllocatedBytesForCurrentThread();
        transcriber.Process(samples);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        transcriber.Restart();
        Assert.Equal(429, transcriber.TuningHz, 0.5);
        transcriber.Reset();
        Assert.Equal(440, transcriber.TuningHz);
    }

    private static (List<Note> Notes, double TuningHz) Hear(float[] samples, int rate = 16_000, TranscriberOptions options = null)
    {
        using var engine = new FileTranscriber(options ?? new());
        return (engine.Transcribe(samples, rate), engine.Engine.TuningHz);
    }
}
