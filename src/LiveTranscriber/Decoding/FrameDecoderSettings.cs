using System.Text.Json.Serialization;

namespace LiveTranscriber.Decoding;

[JsonConverter(typeof(JsonStringEnumConverter<Smoothing>))]
internal enum Smoothing
{
    [JsonStringEnumMemberName("none")]
    None,

    /// <summary>Of the probabilities, as Martak and others do.</summary>
    [JsonStringEnumMemberName("hamming")]
    Hamming,

    /// <summary>Of the decisions, with a penalty on changes, as Ebrahimi and Boin do.</summary>
    [JsonStringEnumMemberName("least-squares")]
    LeastSquares,
}

/// <summary>For models that say only which keys sound in each frame: see <see cref="FrameDecoder"/>.</summary>
/// <param name="Threshold">The probability above which a key sounds.</param>
/// <param name="KeyThresholds">One for each of the 88 keys, in place of the one for all.</param>
/// <param name="Smoothing">What is done across frames.</param>
/// <param name="SmoothingFrames">How far the smoothing looks to each side, which adds to the delay.</param>
/// <param name="Mu">The penalty of least-squares smoothing.</param>
/// <param name="GapFrames">A silence this short within a note is filled.</param>
internal sealed record FrameDecoderSettings(
    double Threshold, double[]? KeyThresholds = null, Smoothing Smoothing = Smoothing.None, int SmoothingFrames = 0, double Mu = 1,
        int GapFrames = 0) : DecoderSettings
{
    public override int ValuesPerKey() => 1;

    public override NoteDecoder Create(TranscriptionMode mode, NoteSink sink) => new FrameDecoder(this, sink);

    /// <summary>
    /// The weights of the frames around one. Least squares over a whole piece is a convolution with a two-sided
    /// exponential, which is cut short here so that it can run live.
    /// </summary>
    public float[] Kernel()
    {
        int reach = Smoothing == Smoothing.None ? 0 : SmoothingFrames;
        double ratio = (1 + (2 * Mu) - Math.Sqrt(1 + (4 * Mu))) / (2 * Mu);
        double[] weights = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(distance =>
            Smoothing == Smoothing.Hamming
                ? 0.54 + (0.46 * Math.Cos(Math.PI * distance / Math.Max(1, reach)))
                : Math.Pow(ratio, Math.Abs(distance)))];
        return [.. weights.Select(weight => (float)(weight / weights.Sum()))];
    }

    public override void Validate()
    {
        Array.ForEach([Threshold, .. KeyThresholds ?? []], threshold => RequireProbability("threshold", threshold));
        Limits.Require("the length of key_thresholds", KeyThresholds?.Length ?? Keyboard.Keys, Keyboard.Keys, Keyboard.Keys);
        Limits.Require("smoothing", (int)Smoothing, 0, (int)Smoothing.LeastSquares);
        Limits.Require("smoothing_frames", SmoothingFrames, 0, 100);
        Limits.Require("mu", Mu, 1e-3, 1e3);
        Limits.Require("gap_frames", GapFrames, 0, 100);
    }
}
