using System.Numerics;
using LiveTranscriber.Features;

namespace LiveTranscriber.Tests.Engine;

public sealed class FeatureTests
{
    private static readonly StrikeFeatureSettings Default = (StrikeFeatureSettings)TranscriptionModel.Default.Description.FrontEnd;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_CQT_agrees_with_its_direct_definition(bool centred)
    {
        CqtBin[] bins = !centred ? Default.Bins()
            : new CqtSettings { SampleRate = 16_000, HopSamples = 160, LowestPitch = 24, Bins = 90, BinsPerOctave = 12, Q = 32, MaxSamples = 6000, Log = false, StackFrames = 1 }.Layout();
        var cqt = new SlidingCqt(bins);
        var random = new Random(1);
        float[] samples = Array.ConvertAll(Repository.Demo(seconds: 2), sample => sample + (0.1f * (random.NextSingle() - 0.5f)));
        float[] real = new float[bins.Length], imaginary = new float[bins.Length];
        for (int end = 160; end <= samples.Length; end += 160)
        {
            cqt.Transform(samples.AsSpan(end - 160, 160), real, imaginary);
            if (end % 3200 == 0)
            {
                Complex[] direct = Array.ConvertAll(bins, bin => Direct(samples, end, bin));
                double worst = direct.Select((value, i) => (value - new Complex(real[i], imaginary[i])).Magnitude).Max();
                Assert.InRange(worst, 0, 1e-3 * direct.Max(value => value.Magnitude));
            }
        }
    }

    [Theory]
    [InlineData(RealFft.SmallestSize)]
    [InlineData(64)]
    [InlineData(2048)]
    [InlineData(1 << 17)]
    public void The_FFT_agrees_with_FftFlats(int size)
    {
        var random = new Random(size);
        float[] samples = [.. Enumerable.Range(0, size).Select(_ => random.NextSingle() - 0.4f)];
        Complex[] expected = new FftFlat.RealFourierTransform(size).Forward([.. samples.Select(sample => (double)sample), 0, 0]).ToArray();
        var fft = new RealFft(size);
        fft.Transform(samples);
        double worst = expected.Select((line, i) => (line - new Complex(fft.Real[i], fft.Imaginary[i])).Magnitude).Max();
        Assert.InRange(worst, 0, 5e-7 * expected.Max(line => line.Magnitude));
    }

    [Theory]
    [InlineData(8_000)]
    [InlineData(16_000)]
    [InlineData(44_100)]
    [InlineData(44_101)]
    [InlineData(192_000)]
    public void A_resampled_sine_is_the_same_sine(int rate)
    {
        float[] output = Resampler.Convert(Sine(3000, rate, 2), rate, 16_000), expected = Sine(3000, 16_000, 2);
        Assert.InRange(Enumerable.Range(100, output.Length - 200).Max(n => Math.Abs(output[n] - expected[n])), 0, 2e-3);
    }

    [Fact]
    public void What_lies_above_the_new_rate_does_not_fold_down() =>
        Assert.InRange(Resampler.Convert(Sine(10_000, 48_000, 1), 48_000, 16_000)[100..^100].Max(Math.Abs), 0, 1e-3);

    [Fact]
    public void The_resampler_clock_is_exact_after_a_day()
    {
        var resampler = new Resampler(44_100, 16_000, 160);
        Assert.Equal(resampler.InputsNeeded(160) + (86_400L * 44_100), resampler.InputsNeeded(160 + (86_400L * 16_000)));
    }

    /// <summary>Denormal numbers are what would slow the arithmetic down.</summary>
    [Fact]
    public void Features_are_always_finite_and_never_denormal()
    {
        var stream = new FeatureStream(Default, 16_000);
        float[] frame = new float[Default.FrameSize()];
        Gen.OneOf(float.NaN, float.PositiveInfinity, float.Epsilon, 1e-30f, 1e-19f, -1e38f, 0f, 1f, -1f).Select(Gen.Int[1, 40_000]).Holds(
            stretch =>
            {
                for (ReadOnlySpan<float> samples = Enumerable.Repeat(stretch.Item1, stretch.Item2)
                    .ToArray(); stream.TryNextFrame(ref samples, frame);)
                {
                    Assert.True(Array.TrueForAll(frame, value => Math.Abs(value) < 100 && !float.IsSubnormal(value)));
                }
            },
            count: 60);
    }

    [Fact]
    public void Resting_in_silence_changes_no_feature()
    {
        float[] music = Repository.Demo(seconds: 1), samples = [.. music, .. new float[8000], .. music];
        (FrontEnd resting, FrontEnd restless) = (Default.Create(), Default.Create());
        float[] actual = new float[Default.FrameSize()], expected = new float[actual.Length];
        foreach (float[] hop in samples.Chunk(160))
        {
            resting.Compute(hop, actual);
            hop[0] += 1e-30f;
            restless.Compute(hop, expected);
            Assert.InRange(actual.Zip(expected, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4);
            Assert.Equal(restless.LevelDb, resting.LevelDb);
        }
    }

    [Fact]
    public void A_soft_tone_stands_out_from_a_loud_steady_one_beside_it()
    {
        StrikeFeatureSettings settings = Default with { FarFrames = 4 };
        float[] loud = Sine(442, 16_000, 1), soft = Sine(437, 16_000, 1);
        float[] both = [.. loud.Select((sample, n) => sample + (n < 16_000 - 640 ? 0 : 0.1f * soft[n]))];
        (float[] alone, float[] joined) = (LastValues(loud), LastValues(both));

        // In decibels, from the features' scale: the level hardly moves, and what was not predicted leaps.
        Assert.InRange(Math.Abs(joined[0] - alone[0]) / 0.6 * 8.686, 0, 1);
        Assert.InRange((joined[4] - alone[4]) / 0.6 * 8.686, 25, 60);

        float[] LastValues(ReadOnlySpan<float> samples)
        {
            var stream = new FeatureStream(settings, 16_000);
            float[] frame = new float[settings.FrameSize()];
            while (!samples.IsEmpty)
            {
                stream.TryNextFrame(ref samples, frame);
            }

            return frame[(((69 - Keyboard.LowestPitch) * settings.Shape()[1]) + settings.ValuesPerBin())..];
        }
    }

    [Theory]
    [InlineData(0, 128)]
    [InlineData(229, 80)]
    public void A_1_kHz_tone_peaks_where_the_scale_says(int melBands, int expected)
    {
        // On HTK's scale 1 kHz is 1000 mel and 8 kHz 2840, so it is band 1000 / 2840 * 230 - 1.
        var settings =
            new SpectrumSettings { SampleRate = 16_000, HopSamples = 2048, WindowSamples = 2048, Hann = true, MelBands = melBands, Log = false };
        float[] frame = new float[settings.FrameSize()];
        settings.Create().Compute(Sine(1000, 16_000, 1).AsSpan(0, 2048), frame);
        Assert.Equal(expected, Array.IndexOf(frame, frame.Max()));
        Assert.Equal(2, frame.Sum(), 0.01);
    }

    private static float[] Sine(double hz, int rate, int seconds) =>
        [.. Enumerable.Range(0, rate * seconds).Select(n => (float)Math.Sin(2 * Math.PI * hz * n / rate))];

    private static Complex Direct(float[] samples, int end, CqtBin bin)
    {
        (Complex sum, double weights) = (0, 0);
        for (int ago = 0; ago < bin.WindowSamples; ago++)
        {
            double part = ago < bin.FallSamples
                ? (ago + 0.5) / bin.FallSamples
                : (bin.WindowSamples - ago - 0.5) / (bin.WindowSamples - bin.FallSamples);
            double weight = Math.Pow(Math.Sin(Math.PI / 2 * part), 2);
            sum += Complex.FromPolarCoordinates(
                weight * samples.ElementAtOrDefault(end - 1 - bin.DelaySamples - ago), 2 * Math.PI * bin.CyclesPerSample * ago);
            weights += weight;
        }

        return 2 * sum / weights;
    }
}
