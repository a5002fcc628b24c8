using LiveTranscriber.Trainer.Synthesis;

namespace LiveTranscriber.Trainer.Tests;

/// <summary>Each fault of a piano at home is in the sound, and none is in the labels.</summary>
public sealed class NeglectTests
{
    private const int Rate = 16_000;

    [Fact]
    public void Sour_strings_beat_and_stay_nearest_to_their_key()
    {
        int beating = Enumerable.Range(0, 30).Count(seed =>
        {
            float[] sound = new SourStrings(new Random(seed), tuningCents: -30).Sound(69, 2 * Rate, (cents, samples) =>
            {
                Assert.InRange(cents - 30, -45, 45);
                return new Tone([.. Enumerable.Range(0, samples).Select(n => MathF.Sin(MathF.Tau * 440 * n / Rate))], 0, 64);
            }).Samples;
            Assert.Equal(2 * Rate, sound.Length);
            float[] levels = [.. sound.Chunk(Rate / 40).Select(part => Dsp.Rms(part))];
            return levels.Min() < 0.5 * levels.Max();
        });
        Assert.InRange(beating, 12, 28);
    }

    [Fact]
    public void An_echo_comes_distinctly_later_and_softer() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        float[] sound = new float[2 * Rate];
        sound[0] = 1;
        new Rooms([], Rate).AddEcho(sound, new Random(seed));
        int lag = Array.FindIndex(sound, 1, sample => sample > 1e-3);
        Assert.InRange(lag, 0.1 * Rate, 0.55 * Rate);
        Assert.InRange(Dsp.Decibels(sound[lag..(lag + 100)].Sum()), -17.1, -6.9);
    });

    [Fact]
    public void An_overloaded_input_flattens_a_tone_and_keeps_its_time() => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        float[] sound = [.. Enumerable.Range(0, Rate).Select(n => n < Rate / 2 ? 0 : MathF.Sin(MathF.Tau * 200 * n / Rate))];
        Microphone.Overload(sound, new Random(seed), Rate);
        Assert.InRange(Dsp.Decibels(Dsp.Peak(sound)), -26, -9);
        Assert.InRange(Array.FindIndex(sound, sample => sample > 0.4 * Dsp.Peak(sound)), Rate / 2, (Rate / 2) + 3);
    });

    [Theory]
    [InlineData(1, 9, 0.74, 0.971)]
    [InlineData(-9, 1, 1.009, 1.401)]
    public void A_slow_key_is_heard_before_its_strike_and_after_its_release(double onset, double offset, double from, double to)
    {
        // Some pianos also knock where no key moves, and some keys stay quiet.
        double[] firsts = [.. Enumerable.Range(0, 60).Where(seed => FirstSound(seed) < 0)
            .Select(seed => FirstSound(seed, new Note(onset, offset, 30, 64))).Where(seconds => seconds >= 0)];
        Assert.InRange(firsts.Length, 8, 45);
        Assert.All(firsts, seconds => Assert.InRange(seconds, from, to));

        static double FirstSound(int seed, params Note[] presses)
        {
            float[] mix = new float[3 * Rate];
            new Mechanism(MechanismSounds.None, new Random(seed), Rate).AddSlowKeys(mix, new Performance(presses, []));
            return (double)Array.FindIndex(mix, sample => sample != 0) / Rate;
        }
    }

    [Fact]
    public void Bass_tremolos_on_a_neglected_piano_are_labelled_as_played() => Assert.All(Enumerable.Range(0, 5), seed =>
    {
        var random = new Random(seed);
        Performance tremolos = new Improviser(random).BassTremolos(3);
        (float[] sound, List<Datasets.Label> labels) =
            new Piano(new ModalPiano(), random, Rate, varied: true, neglect: new(true, true, true)).Play(tremolos, 3 * Rate);
        Assert.True(Array.TrueForAll(sound, float.IsFinite));
        Assert.InRange(labels.Count(label => label.Note.Pitch < 62), 5, 100);
        Assert.Equal(
            tremolos.Presses.Where(press => press.Onset < 3).Select(press => (press.Onset, press.Pitch)).Order(),
            labels.Select(label => (label.Note.Onset, label.Note.Pitch)).Order());
    });
}
