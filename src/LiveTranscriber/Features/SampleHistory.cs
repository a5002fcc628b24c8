namespace LiveTranscriber.Features;

/// <summary>The newest samples, always in one piece. It holds doubles because the FFT takes them.</summary>
internal sealed class SampleHistory(int length)
{
    private readonly double[] buffer = new double[2 * length];
    private int start;

    /// <summary>Oldest first.</summary>
    public ReadOnlySpan<double> Samples => buffer.AsSpan(start, length);

    public void Push(ReadOnlySpan<float> samples)
    {
        samples = samples[Math.Max(0, samples.Length - length)..];
        if (start + samples.Length > length)
        {
            Samples.CopyTo(buffer);
            start = 0;
        }

        System.Numerics.Tensors.TensorPrimitives.ConvertChecked(samples, buffer.AsSpan(start + length, samples.Length));
        start += samples.Length;
    }

    public void Reset()
    {
        Array.Clear(buffer);
        start = 0;
    }
}
