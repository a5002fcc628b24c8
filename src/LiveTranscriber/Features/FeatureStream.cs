namespace LiveTranscriber.Features;

/// <summary>Input samples at any rate in, one frame of features a hop out. Playing and training both use it.</summary>
internal sealed class FeatureStream
{
    private readonly InputFilter filter;
    private readonly Resampler resampler;
    private readonly FrontEnd frontEnd;
    private readonly float[] hop;
    private long frames;

    /// <summary>Tuning is corrected by resampling: a flat piano is sped up to 440 Hz, whatever the front end.</summary>
    public FeatureStream(FrontEndSettings settings, int inputRate, double tuningHz = 440)
    {
        filter = new InputFilter(inputRate);
        resampler = new Resampler(inputRate * 4400L, settings.SampleRate * (long)Math.Round(tuningHz * 10), settings.HopSamples);
        frontEnd = settings.Create();
        hop = new float[settings.HopSamples];
    }

    public float LevelDb => frontEnd.LevelDb;

    /// <summary>Input samples a frame.</summary>
    public double SamplesPerFrame => hop.Length * resampler.Ratio;

    public int SamplesUntilFrame => (int)(SamplesNeeded(frames + 1) - resampler.Received);

    /// <summary>How many input samples the first <paramref name="frameCount"/> frames depend on.</summary>
    public long SamplesNeeded(long frameCount) => resampler.InputsNeeded(frameCount * hop.Length);

    /// <summary>Takes samples until a frame is complete, and then writes it. False when the samples ran out first.</summary>
    public bool TryNextFrame(ref ReadOnlySpan<float> samples, Span<float> features)
    {
        int missing = SamplesUntilFrame;
        int count = Math.Min(missing, samples.Length);
        filter.Apply(samples[..count], resampler.Append(count));
        samples = samples[count..];
        if (count < missing)
        {
            return false;
        }

        resampler.Read(hop);
        frontEnd.Compute(hop, features);
        frames++;
        return true;
    }

    public void Reset()
    {
        filter.Reset();
        resampler.Reset();
        frontEnd.Reset();
        frames = 0;
    }
}
