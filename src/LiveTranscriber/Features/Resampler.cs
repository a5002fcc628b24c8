using System.Numerics.Tensors;

namespace LiveTranscriber.Features;

/// <summary>
/// A polyphase windowed-sinc resampler on an integer clock, so that its output never depends on block size and
/// never drifts. Output n lies at input time n * inputRate / outputRate, and is known about a millisecond later.
/// </summary>
internal sealed class Resampler
{
    /// <summary>Odd ratios are rounded to this many phases, a timing error of at most 1/512 of a sample.</summary>
    private const int MaxPhases = 512;

    /// <summary>Half the filter, in samples of the lower rate. With the Kaiser window below, the stop band is 70 dB down.</summary>
    private const int HalfWidth = 16;
    private const double KaiserBeta = 7;
    private const double Cutoff = 0.95;

    private readonly long step;
    private readonly long unit;
    private readonly int phases;
    private readonly int reach;
    private readonly int taps;
    private readonly float[] kernels;
    private readonly float[] input;
    private long inputStart;
    private int inputCount;
    private long produced;

    /// <summary>Only the ratio of the rates matters. A block is at most <paramref name="maxOutputs"/> long.</summary>
    public Resampler(long inputRate, long outputRate, int maxOutputs)
    {
        long divisor = (long)System.Numerics.BigInteger.GreatestCommonDivisor(inputRate, outputRate);
        step = inputRate / divisor;
        unit = outputRate / divisor;
        phases = (int)Math.Min(unit, MaxPhases);
        double scale = Math.Max(1, Ratio);
        reach = step == unit ? 0 : (int)Math.Ceiling(HalfWidth * scale);
        taps = Math.Max(1, 2 * reach);
        kernels = reach == 0 ? [1] : Design(scale);
        input = new float[taps + (int)Math.Ceiling((maxOutputs + 1) * Ratio) + 1];
        Reset();
    }

    /// <summary>Input samples an output sample.</summary>
    public double Ratio => (double)step / unit;

    public long Received => inputStart + inputCount;

    /// <summary>Converts a whole signal, as if silence followed it.</summary>
    public static float[] Convert(ReadOnlySpan<float> samples, int inputRate, int outputRate)
    {
        const int block = 1024;
        var resampler = new Resampler(inputRate, outputRate, block);
        float[] output = new float[(long)samples.Length * outputRate / inputRate];
        for (int done = 0; done < output.Length; done += block)
        {
            int count = Math.Min(block, output.Length - done);
            int start = (int)Math.Min(resampler.Received, samples.Length);
            Span<float> space = resampler.Append((int)(resampler.InputsNeeded(done + count) - resampler.Received));
            space.Clear();
            samples.Slice(start, Math.Min(space.Length, samples.Length - start)).CopyTo(space);
            resampler.Read(output.AsSpan(done, count));
        }

        return output;
    }

    /// <summary>How many input samples the first <paramref name="outputs"/> output samples depend on.</summary>
    public long InputsNeeded(long outputs) => ((outputs - 1) * step / unit) + reach + 1;

    /// <summary>Space for the next input samples, which the caller fills.</summary>
    public Span<float> Append(int count)
    {
        Span<float> space = input.AsSpan(inputCount, count);
        inputCount += count;
        return space;
    }

    /// <summary>Writes the next outputs. <see cref="InputsNeeded"/> samples must have been appended.</summary>
    public void Read(Span<float> output)
    {
        (long whole, long fraction) = Math.DivRem(produced * step, unit);
        int first = (int)(whole + reach + 1 - taps - inputStart);
        if (reach == 0)
        {
            input.AsSpan(first, output.Length).CopyTo(output);
            first += output.Length;
        }
        else
        {
            (long wholeStep, long fractionStep) = Math.DivRem(step, unit);
            for (int i = 0; i < output.Length; i++)
            {
                int phase = (int)(phases == unit ? fraction : fraction * phases / unit);
                output[i] = TensorPrimitives.Dot<float>(input.AsSpan(first, taps), kernels.AsSpan(phase * taps, taps));
                fraction += fractionStep;
                long carry = fraction >= unit ? 1 : 0;
                fraction -= carry * unit;
                first += (int)(wholeStep + carry);
            }
        }

        produced += output.Length;
        input.AsSpan(first, inputCount - first).CopyTo(input);
        inputStart += first;
        inputCount -= first;
    }

    public void Reset()
    {
        Array.Clear(input);
        inputCount = taps - reach - 1;
        inputStart = -inputCount;
        produced = 0;
    }

    private static double BesselI0(double x)
    {
        double sum = 1, term = 1;
        for (int k = 1; term > 1e-9; k++)
        {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }

        return sum;
    }

    private float[] Design(double scale)
    {
        float[] table = new float[phases * taps];
        for (int phase = 0; phase < phases; phase++)
        {
            Span<float> kernel = table.AsSpan(phase * taps, taps);
            for (int tap = 0; tap < taps; tap++)
            {
                double distance = tap - (reach - 1) - ((double)phase / phases);
                double x = Math.PI * Cutoff * distance / scale;
                double edge = distance / reach;
                kernel[tap] = (float)((x == 0 ? 1 : Math.Sin(x) / x) * BesselI0(KaiserBeta * Math.Sqrt(Math.Max(0, 1 - (edge * edge)))));
            }

            TensorPrimitives.Divide(kernel, TensorPrimitives.Sum<float>(kernel), kernel);
        }

        return table;
    }
}
