using LiveTranscriber.Decoding;

namespace LiveTranscriber.Tests.Engine;

public sealed class DecoderTests
{
    private static readonly StrikeDecoderSettings Strike = (StrikeDecoderSettings)TranscriptionModel.Default.Description.Decoder;

    [Fact]
    public void Whatever_a_model_says_each_note_starts_and_ends_once_and_in_order()
    {
        DecoderSettings[] decoders =
            [Strike, Strike with { DipFrames = 4 }, new OnsetDecoderSettings(0.8, 5), new FrameDecoderSettings(0.5, GapFrames: 2),
                new FrameDecoderSettings(0.3, null, Smoothing.LeastSquares, 3, 1.78)];
        Gen<float> value = Gen.Frequency(
            (12, Gen.Float[-12, 12]), (1, Gen.OneOf(float.NaN, float.PositiveInfinity, float.NegativeInfinity, float.MaxValue)));
        Gen.Select(Gen.OneOf<DecoderSettings>(decoders), Gen.Enum<TranscriptionMode>(), Gen.Float[0, 1],
            value.Array[60 * Strike.ValuesPerKey()]).Holds(sample =>
        {
            (DecoderSettings settings, TranscriptionMode mode, float sensitivity, float[] values) = sample;
            List<NoteEvent> events = Decode(settings, values.Chunk(settings.ValuesPerKey()).Take(60), mode, sensitivity);
            Assert.Equal(Enumerable.Range(0, events.Count + (events.Count % 2)).Select(i => i % 2 == 0), events.Select(note => note.IsOn));
            Assert.All(events, note => Assert.InRange(note.Velocity, 0, 127));
            Assert.All(events, note => Assert.InRange(note.Sample, 0, note.EmittedSample + 1));
            Assert.All(events.Zip(events.Skip(1)),
                pair => Assert.True(pair.Second.Sample >= pair.First.Sample + (pair.First.IsOn ? 1 : 0)));
        });
    }

    [Fact]
    public void A_key_struck_again_within_the_window_is_told_by_its_age()
    {
        int[] ages = [1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 13];
        List<NoteEvent> events = Decode(Strike, ages.Select(age =>
        {
            float[] values = new float[Strike.ValuesPerKey()];
            (values[StrikeDecoderSettings.Struck], values[StrikeDecoderSettings.Sounding], values[StrikeDecoderSettings.FirstAge + age]) =
                (20, 20, 40);
            return values;
        }).Prepend(new float[Strike.ValuesPerKey()].Select(_ => -20f).ToArray()));
        Assert.Equal([(50L, 200L), (850L, 1000L)], events.Where(note => note.IsOn).Select(note => (note.Sample, note.EmittedSample)));
    }

    [Theory]
    [InlineData(0.3, 20, true)]
    [InlineData(0.3, -20, false)]
    [InlineData(0, -20, true)]
    public void A_doubtful_strike_is_sent_only_if_the_key_also_sounds(double share, float sounding, bool sent)
    {
        // Log odds of 0.4 are 60 %, and seven tenths of that is under one half.
        float[] values = new float[Strike.ValuesPerKey()];
        (values[StrikeDecoderSettings.Struck], values[StrikeDecoderSettings.Sounding], values[StrikeDecoderSettings.FirstAge]) =
            (0.4f, sounding, 40);
        Assert.Equal(sent, Decode(Strike with { SoundingShare = share, Balanced = new(0.5, 0.5, 1, 0) }, [values]).Count > 0);
    }

    [Theory]
    [InlineData("S#####..####........", 0, 700, 700)]
    [InlineData("S#####..####........", 2, 1300, 1500)]
    [InlineData("S#####..##..##d.....", 2, 1500, 1500)]
    [InlineData("S###############..S#", 9, 1700, 1900)]
    [InlineData("S####zzzzzzzzzzzrrrr", 0, 1700, 1700)]
    [InlineData("S####zzzz####d......", 0, 1400, 1400)]
    [InlineData("S####.zzzzzzzzzzzzzz", 2, 600, 800)]
    public void A_note_outlasts_a_dip_and_a_rest_under_the_pedal_but_not_its_damper(string picture, int frames, long end, long emitted)
    {
        // Struck, sounding (#), silent (.), damped, and resting with the pedal down (z) or up (r).
        NoteEvent release = Decode(Strike with { DipFrames = frames }, picture.Select(frame =>
        {
            float[] values = new float[Strike.ValuesPerKey()];
            float no = frame is 'z' or 'r' ? StrikeDecoderSettings.RestingLogit : -9;
            values[StrikeDecoderSettings.Struck] = frame == 'S' ? 9 : no;
            values[StrikeDecoderSettings.Sounding] = frame is 'S' or '#' ? 9 : no;
            values[StrikeDecoderSettings.Damped] = frame == 'd' ? 9 : no;
            values[StrikeDecoderSettings.FirstAge] = 40;

            // The pedal counts by its mean over the keys, and the others are at -20.
            values[Strike.FirstPedalValue() + PedalSettings.Down] = frame == 'z' ? 3000 : 0;
            return values;
        })).First(note => !note.IsOn);
        Assert.Equal((end, emitted), (release.Sample, release.EmittedSample));
    }

    [Fact]
    public void A_run_of_onset_frames_is_one_note_at_its_middle() =>
        Assert.Equal([400L, 850],
            Decode(new OnsetDecoderSettings(0.8, 2), Frames("..###..##.")).Where(note => note.IsOn).Select(note => note.Sample));

    [Fact]
    public void Short_gaps_are_filled_and_long_ones_are_not() =>
        Assert.Equal([150L, 650, 950, 1050],
            Decode(new FrameDecoderSettings(0.5, GapFrames: 2), Frames(".##..#...#....")).Select(note => note.Sample));

    [Fact]
    public void Smoothing_removes_lone_frames_without_moving_notes() => Assert.Equal(
        [850L, 1750], Decode(new FrameDecoderSettings(0.5, null, Smoothing.Hamming, 4), Frames("..#.....####.####......"))
            .Select(note => note.Sample));

    [Fact]
    public void The_least_squares_kernel_solves_the_papers_equation()
    {
        // The minimum of |x - x0|^2 + mu |Dx|^2 has x + mu (2x - left - right) = x0, here for an impulse.
        float[] x = new FrameDecoderSettings(0.5, null, Smoothing.LeastSquares, 30, 1.78).Kernel();
        Assert.All(Enumerable.Range(1, 59), i => Assert.Equal(i == 30 ? 1 : 0, x[i] + (1.78 * ((2 * x[i]) - x[i - 1] - x[i + 1])), 1e-5));
    }

    [Fact]
    public void A_key_may_have_its_own_threshold() =>
        Assert.Empty(Decode(new FrameDecoderSettings(0.5, [0.9999, .. Enumerable.Repeat(0.5, 87)]), Frames(".###.")));

    private static IEnumerable<float[]> Frames(string picture) => picture.Select(frame => new[] { frame == '#' ? 6f : -6f });

    /// <summary>Gives the lowest key these outputs, at 100 samples a frame.</summary>
    private static List<NoteEvent> Decode(
        DecoderSettings settings, IEnumerable<float[]> frames, TranscriptionMode mode = default, float sensitivity = 0.5f)
    {
        List<NoteEvent> events = [];
        var timer = new EventTimer(frameTime => frameTime * 100, events.Add);
        NoteDecoder decoder = settings.Create(mode, timer.Report);
        float[] outputs = [.. Enumerable.Repeat(-20f, Keyboard.Keys * settings.ValuesPerKey())];
        foreach ((int index, float[] frame) in frames.Index())
        {
            frame.CopyTo(outputs, 0);
            timer.EmittedSample = 100 * (index + 1);
            decoder.Step(outputs, index + 1, 0, sensitivity);
        }

        decoder.Finish();
        return events;
    }
}
