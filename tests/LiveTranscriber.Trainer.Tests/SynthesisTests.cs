using LiveTranscriber.Features;
using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Synthesis;
using LiveTranscriber.Trainer.Training;

namespace LiveTranscriber.Trainer.Tests;

public sealed class SynthesisTests : Scratch
{
    private const string SoundFont = "/usr/share/sounds/sf2/TimGM6mb.sf2";

    [Theory]
    [InlineData("modal")]
    [InlineData("sfz")]
    [InlineData("piano")]
    [InlineData("accordion")]
    public void A_note_sounds_at_its_labelled_time_and_pitch_and_is_damped(string kind)
    {
        Child.Succeed("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "sine=220:d=2,adelay=30", At("samples/a 3.wav"));
        IInstrument instrument = kind switch
        {
            "modal" => new ModalPiano(),
            "sfz" => InstrumentFiles.Read(Write("a.sfz",
                "<control> default_path=samples\\\n<region> sample=a 3.wav key=a3\n<region> sample=gone.wav trigger=release"), 0, 16_000),
            _ => InstrumentFiles.Read(SoundFont, kind == "piano" ? 0 : 21, 16_000),
        };
        float[] samples = new Piano(instrument, new Random(1), 16_000, varied: false)
            .Play(new Performance([new Note(0.5, 1, 69, 80)], []), 32_000).Samples;
        Assert.InRange(Array.FindIndex(samples, sample => Math.Abs(sample) > 0.1 * Dsp.Peak(samples)), 8000 - 48, 8000 + 80);
        Assert.InRange(Dsp.Rms(samples.AsSpan(24_000)), 0, 0.01 * Dsp.Rms(samples.AsSpan(8000, 8000)));
        Assert.InRange(Enumerable.Range(380, 120).MaxBy(hz => Strength(samples[8000..16_000], hz)), 436, 444);
    }

    [Fact]
    public void A_program_that_the_SoundFont_lacks_is_refused() =>
        Assert.Contains(
            "no program 9000", Assert.Throws<TranscriberException>(() => InstrumentFiles.Read(SoundFont, 9000, 16_000)).Message);

    [Fact]
    public void Clips_are_finite_within_full_scale_repeatable_and_all_different()
    {
        using var examples = new Examples(RecipeFile.Parse(Samples.Tiny, "tiny").Recipe, new DataFolder(Folder, Folder), Split.Training);
        Clip[] clips = [.. Enumerable.Range(0, 150).Select(number => examples.Clip(number, 24_000))];
        Assert.All(clips, clip => Assert.True(Array.TrueForAll(clip.Samples, sample => Math.Abs(sample) <= 1)));
        Assert.Equal(clips[7].Samples, examples.Clip(7, 24_000).Samples);
        Assert.InRange(clips.DistinctBy(clip => clip.Samples[^1]).Count(), 145, 150);
        Assert.InRange(clips.Count(clip => clip.Labels.Count == 0), 3, 30);
    }

    [Fact]
    public void What_is_held_out_is_never_trained_on()
    {
        Array.ForEach(["kept", "held"], name => Write($"pianos/{name}/a.sfz", $"<region> sample=../../{name}.wav key=60"));
        Write("kept.wav", SfzTests.Tone(60));
        var data = new SynthesizedData { Instruments = [new("pianos")], HoldOut = ["pianos/held"] };
        var folder = new DataFolder(Folder, Folder);
        Assert.Single(data.OpenInstruments(folder, Split.Training, 16_000));
        Assert.Contains(
            "held.wav", Assert.Throws<TranscriberException>(() => data.OpenInstruments(folder, Split.Validation, 16_000)).Message);
        Assert.Contains("hold_out", Assert.Throws<TranscriberException>(
            () => (data with { HoldOut = ["pianos/hled"] }).Open(folder, Split.Training, 16_000)).Message);
    }

    [Fact]
    public void Convolution_agrees_with_its_definition()
    {
        float[] signal = new Random(1).Noise(3000), response = new Random(2).Noise(300), fast = Dsp.Convolve(signal, response);
        Assert.All(Enumerable.Range(0, 3000),
            n => Assert.Equal(Enumerable.Range(0, Math.Min(n + 1, 300)).Sum(k => response[k] * signal[n - k]), fast[n], 1e-3));
    }

    [Fact]
    public void Lis_generator_has_the_papers_statistics_and_centres_its_strikes()
    {
        var settings =
            new CqtSettings { SampleRate = 8000, HopSamples = 186, LowestPitch = 48, Bins = 48, BinsPerOctave = 12, Q = 8, MaxSamples = 372, Log = false, StackFrames = 8 };
        Example example = new SpectralGenerator([new ModalPiano()], settings, lookAheadFrames: 4).Next(new Random(1), 20_000);
        float[][] labels = [.. example.Targets.Chunk(2)];

        // Six chords of 2.5 notes over 141 frames, and four unknown frames for each true one. Dropping silent windows adds a little.
        int strikes = labels.Count(label => label[0] == 1);
        Assert.InRange(strikes / 20_000.0, 0.095, 0.125);
        Assert.InRange((double)labels.Count(label => label[1] == 0) / strikes, 3.5, 4.5);

        double[] energy = [.. Enumerable.Range(0, 8).Select(frame => labels.Index().Where(label => label.Item[0] == 1)
            .Sum(label => example.Features.AsSpan(((label.Index / 88 * 8) + frame) * 48, 48).ToArray().Sum()))];
        Assert.Equal(4, Enumerable.Range(1, 7).MaxBy(frame => energy[frame] - energy[frame - 1]));
    }

    [Fact]
    public void Thinning_reaches_the_share_of_positives_and_keeps_them_all()
    {
        float[] sounding = [.. Enumerable.Range(0, 1000).Select(frame => frame % 50 == 0 ? 1f : 0)];
        long[] kept = NewtonLearner.Thin(sounding, 0.2, new Random(1));
        Assert.Equal((100, 20), (kept.Distinct().Count(), kept.Count(frame => sounding[frame] == 1)));
    }

    [Theory]
    [InlineData(0, new int[0])]
    [InlineData(0.02, new[] { 3 })]
    [InlineData(0.08, new[] { 0, 3 })]
    [InlineData(0.2, new[] { 0, 3, 4 })]
    public void The_rarest_keys_are_dropped_up_to_their_share(double share, int[] keys) =>
        Assert.Equal(keys, NewtonLearner.Rarest([4, 50, 40, 0, 6], share).Order());

    private static double Strength(float[] samples, double hz) =>
        samples.Select((sample, n) => System.Numerics.Complex.FromPolarCoordinates(sample, 2 * Math.PI * hz * n / 16_000))
            .Aggregate((a, b) => a + b).Magnitude;
}
