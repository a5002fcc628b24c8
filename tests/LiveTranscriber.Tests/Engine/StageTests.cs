namespace LiveTranscriber.Tests.Engine;

/// <summary>The default model among other sounds. They are made here, and not by the synthesis that it was trained on.</summary>
public sealed class StageTests
{
    private const int Rate = 16_000;

    [Fact]
    public void A_melody_with_vibrato_is_passed_over()
    {
        int[] tune = [69, 71, 73, 66, 68, 64, 61, 63];
        double phase = 0;
        Listening.AssertDemo(Beside(time =>
        {
            (double step, double age) = (Math.Floor(time / 0.62), time % 0.62);
            phase += 2 * Math.PI * Keyboard.FrequencyHz(tune[(int)step % tune.Length] + (0.2 * Math.Sin(2 * Math.PI * 5.5 * time))) / Rate;
            return 0.6 * Math.Min(1, Math.Min(age, 0.62 - age) / 0.03) * Enumerable.Range(1, 9).Sum(k => Math.Sin(k * phase) / k);
        }), to: 12, floor: 93);
    }

    [Theory]
    [InlineData(800)]
    [InlineData(1000)]
    [InlineData(1568)]
    public void A_metronome_that_beeps_is_passed_over(double hz)
    {
        const double gap = 0.47, length = 0.04;
        List<Note> heard = Beside(time =>
            2 * Math.Clamp(Math.Min(time % gap, length - (time % gap)) / 0.002, 0, 1) * Math.Sin(2 * Math.PI * hz * time));
        Listening.AssertDemo(heard, to: 12, floor: 93);
        Assert.InRange(heard.Count(note => Math.Abs((Keyboard.FrequencyHz(note.Pitch) / hz) - 1) < 0.06
            && !Repository.DemoNotes.Any(played => played.Pitch == note.Pitch && Math.Abs(played.Onset - note.Onset) < 0.05)), 0, 2);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(5, 2)]
    [InlineData(8, 1)]
    public void A_plain_tone_of_decaying_harmonics_gives_its_note(int harmonics, double slope) => Assert.All([48, 55, 60, 66, 72, 81], pitch =>
    {
        float[] samples = new float[3 * Rate / 2];
        Add(samples, 0.5, time => 0.2 * Math.Exp(-3 * time) * Math.Clamp((0.6 - time) / 0.03, 0, 1)
            * Enumerable.Range(1, harmonics).Sum(k => Math.Sin(2 * Math.PI * k * Keyboard.FrequencyHz(pitch) * time) / Math.Pow(k, slope)));
        Assert.Equal([pitch], Listening.Notes(samples).Select(note => note.Pitch));
    });

    [Fact]
    public void The_boom_of_a_key_that_comes_back_is_no_bass_note()
    {
        int[] keys = [.. Enumerable.Range(0, 12).Select(i => 52 + (3 * i))];
        Assert.InRange(keys.Count(pitch =>
        {
            float[] samples = Strings([new Note(1, 2.5, pitch, 64)], seconds: 3.5);
            var random = new Random(pitch);
            foreach (double hz in Enumerable.Range(0, 4).Select(_ => 50 + (150 * random.NextDouble())))
            {
                Add(samples, 2.52, time => 0.004 * Math.Exp(-time / 0.1) * Math.Sin(2 * Math.PI * hz * time));
            }

            return Listening.Notes(samples).Exists(note => note.Onset > 2);
        }), 0, 1);
    }

    [Fact]
    public void With_the_pedal_a_key_comes_up_before_it_is_struck_again()
    {
        Note[] played = [.. Enumerable.Range(1, 6).Select(i => new Note(0.4 * i, 0.4 * (i + 1), 60, 64))];
        List<Note> heard = Listening.Notes(Strings(played, seconds: 3.5), options: new() { Pedal = true })
            .FindAll(note => note.Pitch == 60);
        Assert.Equal(played.Length, heard.Count);
        Assert.All(heard.Zip(heard.Skip(1)), pair => Assert.InRange(pair.Second.Onset - pair.First.Offset, 0.03, 0.4));
    }

    [Fact]
    public void An_arpeggio_that_rings_on_has_the_pedal_down_until_it_is_damped()
    {
        int[] keys = [36, 43, 48, 52, 55, 60, 64, 67, 72, 76];
        using var engine = new FileTranscriber(new TranscriberOptions { Pedal = true });
        engine.Transcribe(Strings([.. keys.Select((pitch, i) => new Note(0.5 + (0.2 * i), 3, pitch, 64))], seconds: 5), Rate);
        Performance heard = engine.Performance();
        Assert.InRange(heard.Pedal[0].Down, 0.5, 2);
        Assert.InRange(heard.Pedal[^1].Up, 2.85, 3.2);
        Assert.InRange(heard.Presses.Count(press => press.Offset < 2.8), 4, 20);
        Assert.InRange(heard.Notes().Count(note => Math.Abs(note.Offset - 3) < 0.2), 8, 20);
    }

    [Fact]
    public void Detached_notes_leave_the_pedal_up()
    {
        using var engine = new FileTranscriber(new TranscriberOptions { Pedal = true });
        Note[] played = [.. Enumerable.Range(2, 14).Select(i => new Note(0.3 * i, (0.3 * i) + 0.12, 50 + (2 * i), 64))];
        engine.Transcribe(Strings(played, seconds: 5), Rate);
        Assert.InRange(engine.Performance().Pedal.Sum(span => span.Up - span.Down), 0, 0.3);
    }

    /// <summary>The demo with another sound, whose values are in units of the demo's level.</summary>
    private static List<Note> Beside(Func<double, double> sound)
    {
        float[] samples = Repository.Demo();
        double level = Math.Sqrt(samples.Average(sample => sample * sample));
        Add(samples, 0, time => level * sound(time));
        return Listening.Notes(samples);
    }

    /// <summary>Stiff strings that are struck and damped, over a faint hiss.</summary>
    private static float[] Strings(Note[] notes, double seconds)
    {
        var random = new Random(1);
        float[] samples = [.. Enumerable.Range(0, (int)(seconds * Rate)).Select(_ => 1e-4f * (random.NextSingle() - 0.5f))];
        foreach (Note note in notes)
        {
            double length = note.Offset - note.Onset, hz = Keyboard.FrequencyHz(note.Pitch);
            Add(samples, note.Onset, time => 0.02 * Math.Exp(-time / 0.008) * (random.NextDouble() - 0.5));
            foreach (int k in Enumerable.Range(1, 12).Where(k => k * hz < 6000))
            {
                double turn = 2 * Math.PI * k * hz * Math.Sqrt(1 + (0.0003 * k * k)), decay = 0.4 + (k * hz / 1000);
                Add(samples, note.Onset, time =>
                    0.08 / Math.Pow(k, 1.3) * Math.Exp((-decay * time) - (Math.Max(0, time - length) / 0.04)) * Math.Sin(turn * time));
            }
        }

        return samples;
    }

    private static void Add(float[] samples, double start, Func<double, double> sound)
    {
        for (int first = (int)(start * Rate), n = first; n < samples.Length; n++)
        {
            samples[n] += (float)sound((double)(n - first) / Rate);
        }
    }
}
