using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;
using NAudio.Dsp;
using Complex = System.Numerics.Complex;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Operations on whole signals.</summary>
internal static class Dsp
{
    public static float Gain(double decibels) => (float)Math.Pow(10, decibels / 20);

    public static double Decibels(double gain) => 20 * Math.Log10(gain);

    public static float Rms(ReadOnlySpan<float> samples) =>
        samples.IsEmpty ? 0 : TensorPrimitives.Norm(samples) / MathF.Sqrt(samples.Length);

    public static float Peak(ReadOnlySpan<float> samples) => samples.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(samples));

    public static void Scale(Span<float> samples, float gain) => TensorPrimitives.Multiply(samples, gain, samples);

    /// <summary>Scales to unit power, unless it is silent.</summary>
    public static float[] Normalize(float[] samples)
    {
        Scale(samples, 1 / Math.Max(Rms(samples), 1e-9f));
        return samples;
    }

    /// <summary>Adds a source that starts at a position, which may lie outside the mix, and fades with a time constant.</summary>
    public static void Mix(
        Span<float> mix, int position, ReadOnlySpan<float> source, float gain, double decaySamples = double.PositiveInfinity)
    {
        // After 12 time constants a sound is 104 dB down.
        int skip = Math.Max(0, -position), count = (int)Math.Min(Math.Min(source.Length, mix.Length - position), 12 * decaySamples) - skip;
        if (count <= 0)
        {
            return;
        }

        mix = mix.Slice(position + skip, count);
        source = source.Slice(skip, count);
        int width = Vector<float>.Count, i = 0;
        Vector<float> gains = gain * Vector.Exp(Vector.CreateSequence<float>(skip, 1) * (float)(-1 / decaySamples));
        float step = (float)Math.Exp(-width / decaySamples);
        for (; i + width <= count; i += width, gains *= step)
        {
            Vector.MultiplyAddEstimate(new Vector<float>(source[i..]), gains, new Vector<float>(mix[i..])).CopyTo(mix[i..]);
        }

        for (int lane = 0; i < count; i++, lane++)
        {
            mix[i] += source[i] * gains[lane];
        }
    }

    /// <summary>Adds a decaying sinusoid.</summary>
    public static void AddMode(
        Span<float> mix, double cyclesPerSample, double amplitude, double phase, double decaySamples, double floor = 1e-4)
    {
        // Four vectors advance side by side, since each step waits for its own last one.
        int width = Vector<float>.Count, stride = 4 * width;
        int count = (int)Math.Min(mix.Length, decaySamples * Math.Log(Math.Max(1, Math.Abs(amplitude) / floor)));
        Complex turn = Complex.FromPolarCoordinates(Math.Exp(-1 / decaySamples), 2 * Math.PI * cyclesPerSample);
        Complex value = Complex.FromPolarCoordinates(amplitude, phase), leap = 1;
        Span<float> real = stackalloc float[stride], imaginary = stackalloc float[stride];
        for (int n = 0; n < stride; n++, value *= turn, leap *= turn)
        {
            (real[n], imaginary[n]) = ((float)value.Real, (float)value.Imaginary);
        }

        Vector<float> r0 = new(real), r1 = new(real[width..]), r2 = new(real[(2 * width)..]), r3 = new(real[(3 * width)..]);
        Vector<float> i0 = new(imaginary), i1 = new(imaginary[width..]), i2 = new(imaginary[(2 * width)..]),
            i3 = new(imaginary[(3 * width)..]);
        Vector<float> c = new((float)leap.Real), s = new((float)leap.Imaginary);
        Span<Vector<float>> output = System.Runtime.InteropServices.MemoryMarshal.Cast<float, Vector<float>>(mix[..count]);
        for (int v = 0; v + 4 <= output.Length; v += 4)
        {
            output[v] += i0;
            output[v + 1] += i1;
            output[v + 2] += i2;
            output[v + 3] += i3;
            (r0, i0) = ((r0 * c) - (i0 * s), (r0 * s) + (i0 * c));
            (r1, i1) = ((r1 * c) - (i1 * s), (r1 * s) + (i1 * c));
            (r2, i2) = ((r2 * c) - (i2 * s), (r2 * s) + (i2 * c));
            (r3, i3) = ((r3 * c) - (i3 * s), (r3 * s) + (i3 * c));
        }
    }

    /// <summary>Plays a signal at another speed, by cubic interpolation, for at most a number of samples.</summary>
    public static float[] Replay(ReadOnlySpan<float> source, double speed, int maxSamples)
    {
        float[] output = new float[(int)Math.Clamp((source.Length - 4) / speed, 0, maxSamples)];
        long step = (long)(speed * (1L << 32)), position = 0;
        for (int i = 0; i < output.Length; i++, position += step)
        {
            ReadOnlySpan<float> near = source.Slice((int)(position >> 32), 4);
            float t = (uint)position * (1f / (1L << 32)), a = near[0], b = near[1], c = near[2], d = near[3];
            output[i] = b + (0.5f * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
        }

        return output;
    }

    /// <summary>A one-pole low-pass filter.</summary>
    public static float[] Smooth(ReadOnlySpan<float> samples, double cyclesPerSample)
    {
        float[] output = new float[samples.Length];
        float keep = (float)Math.Exp(-2 * Math.PI * cyclesPerSample), take = 1 - keep, state = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            output[i] = state = MathF.FusedMultiplyAdd(state, keep, (samples[i] * take) + 1e-20f);
        }

        return output;
    }

    public static void Filter(Span<float> samples, BiQuadFilter filter)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            // The tiny term keeps the filter's memory out of the slow denormal range.
            samples[i] = filter.Transform(samples[i] + ((i & 2) * 1e-15f));
        }
    }

    /// <summary>Convolution by overlap-add, cut to the signal's length.</summary>
    public static float[] Convolve(ReadOnlySpan<float> signal, ReadOnlySpan<float> response)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1024, 2 * response.Length)), block = size - response.Length;
        var fft = new RealFourierTransform(size);
        double[] kernel = new double[size + 2], work = new double[size + 2];
        TensorPrimitives.ConvertChecked<float, double>(response, kernel);
        Span<Complex> kernelSpectrum = fft.Forward(kernel);
        float[] output = new float[signal.Length];
        for (int start = 0; start < signal.Length; start += block)
        {
            Array.Clear(work);
            TensorPrimitives.ConvertChecked<float, double>(signal.Slice(start, Math.Min(block, signal.Length - start)), work);
            Span<Complex> spectrum = fft.Forward(work);
            for (int i = 0; i < spectrum.Length; i++)
            {
                spectrum[i] *= kernelSpectrum[i];
            }

            fft.Inverse(spectrum);
            for (int i = 0; i < Math.Min(size, output.Length - start); i++)
            {
                output[start + i] += (float)work[i];
            }
        }

        return output;
    }
}
