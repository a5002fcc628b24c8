using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;

namespace LiveTranscriber.Features;

/// <summary>
/// A constant-Q transform of the newest samples, by the method of Brown and Puckette: one FFT for each window size,
/// then a short dot product with each bin's spectrum. The kernels are a ninth of their size in time, so they stay in
/// the cache. A full-scale sinusoid gives magnitude 1, and phase is measured at the end of each window.
/// </summary>
internal sealed class SlidingCqt
{
    /// <summary>A kernel's spectrum is cut where it stays this far below its peak, which bounds the error.</summary>
    private const double KernelFloor = 3e-4;

    /// <summary>Kernels are padded to the widest vector, so that every processor uses the same ones.</summary>
    private const int Lanes = 16;

    private readonly SampleHistory history;
    private readonly Group[] groups;

    public SlidingCqt(IReadOnlyList<CqtBin> bins)
    {
        groups = [.. Enumerable.Range(0, bins.Count)
            .GroupBy(index => BitOperations.RoundUpToPowerOf2((uint)bins[index].WindowSamples))
            .Select(indices => new Group(bins, [.. indices]))];
        history = new SampleHistory(groups.Max(group => group.ReachSamples));
    }

    public void Transform(ReadOnlySpan<float> newSamples, Span<float> real, Span<float> imaginary)
    {
        history.Push(newSamples);
        foreach (Group group in groups)
        {
            group.Transform(history.Samples, real, imaginary);
        }
    }

    public void Reset() => history.Reset();

    private readonly record struct Kernel(int Bin, int FirstLine, int Lines);

    /// <summary>The bins that share one FFT.</summary>
    private sealed class Group
    {
        private readonly int size;
        private readonly int delaySamples;
        private readonly RealFourierTransform fft;
        private readonly double[] work;
        private readonly Kernel[] kernels;
        private readonly float[] weights;
        private readonly int firstLine;
        private readonly float[] lineReal;
        private readonly float[] lineImaginary;

        public Group(IReadOnlyList<CqtBin> bins, int[] indices)
        {
            delaySamples = indices.Min(i => bins[i].DelaySamples);
            int span = indices.Max(i => bins[i].WindowSamples + bins[i].DelaySamples) - delaySamples;
            size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(span, Lanes));
            fft = new RealFourierTransform(size);
            work = new double[size + 2];

            var inverse = new FastFourierTransform(size);
            var spectrum = new Complex[size];
            var packed = new List<float>();
            kernels = [.. indices.Select(i => Design(i, bins[i], inverse, spectrum, packed))];
            weights = [.. packed];
            firstLine = kernels.Min(kernel => kernel.FirstLine);
            lineReal = new float[kernels.Max(kernel => kernel.FirstLine + kernel.Lines) - firstLine];
            lineImaginary = new float[lineReal.Length];
        }

        public int ReachSamples => size + delaySamples;

        public void Transform(ReadOnlySpan<double> samples, Span<float> real, Span<float> imaginary)
        {
            samples.Slice(samples.Length - ReachSamples, size).CopyTo(work);
            Span<Complex> spectrum = fft.Forward(work);
            for (int i = 0; i < lineReal.Length; i++)
            {
                // Kernels near 0 Hz and near half the rate reach into the mirror image.
                int line = (firstLine + i) & (size - 1);
                bool mirrored = line > size / 2;
                Complex value = spectrum[mirrored ? size - line : line];
                lineReal[i] = (float)value.Real;
                lineImaginary[i] = (float)(mirrored ? -value.Imaginary : value.Imaginary);
            }

            ref float weight = ref MemoryMarshal.GetArrayDataReference(weights);
            ref float xReal = ref MemoryMarshal.GetArrayDataReference(lineReal);
            ref float xImaginary = ref MemoryMarshal.GetArrayDataReference(lineImaginary);
            nuint position = 0;
            foreach (Kernel kernel in kernels)
            {
                nuint lines = (nuint)kernel.Lines, start = (nuint)(kernel.FirstLine - firstLine);
                Vector<float> rr = default, ii = default, ri = default, ir = default;
                for (nuint i = 0; i < lines; i += (nuint)Vector<float>.Count)
                {
                    Vector<float> a = Vector.LoadUnsafe(ref xReal, start + i), b = Vector.LoadUnsafe(ref xImaginary, start + i);
                    Vector<float> c = Vector.LoadUnsafe(ref weight, position + i), d = Vector.LoadUnsafe(ref weight, position + lines + i);
                    rr = Vector.MultiplyAddEstimate(a, c, rr);
                    ii = Vector.MultiplyAddEstimate(b, d, ii);
                    ri = Vector.MultiplyAddEstimate(a, d, ri);
                    ir = Vector.MultiplyAddEstimate(b, c, ir);
                }

                real[kernel.Bin] = Vector.Sum(rr - ii);
                imaginary[kernel.Bin] = Vector.Sum(ri + ir);
                position += 2 * lines;
            }
        }

        /// <summary>Appends the bin's real weights and then its imaginary ones to <paramref name="packed"/>.</summary>
        private Kernel Design(int index, CqtBin bin, FastFourierTransform inverse, Complex[] spectrum, List<float> packed)
        {
            Array.Clear(spectrum);
            int start = ReachSamples - bin.DelaySamples - bin.WindowSamples;
            Complex turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * bin.CyclesPerSample);
            // The weights of the two half windows add up to half the length.
            Complex phasor =
                Complex.FromPolarCoordinates(4.0 / bin.WindowSamples, 2 * Math.PI * bin.CyclesPerSample * (bin.WindowSamples - 1));
            for (int n = 0; n < bin.WindowSamples; n++, phasor *= turn)
            {
                spectrum[start + n] = phasor * bin.Weight(n);
            }

            inverse.Inverse(spectrum);
            int centre = (int)Math.Round(bin.CyclesPerSample * size);
            double floor = KernelFloor * 2 / size;
            int halfWidth = size / 2;
            while (halfWidth > 1 && IsBelow(centre - halfWidth) && IsBelow(centre + halfWidth))
            {
                halfWidth--;
            }

            int lines = Math.Min(size, ((2 * halfWidth) + Lanes) / Lanes * Lanes);
            int first = centre - (lines / 2);
            for (int i = 0; i < 2 * lines; i++)
            {
                Complex value = spectrum[(first + (i % lines)) & (size - 1)];
                packed.Add((float)(i < lines ? value.Real : value.Imaginary));
            }

            return new Kernel(index, first, lines);

            bool IsBelow(int line)
            {
                Complex value = spectrum[line & (size - 1)];
                return (value.Real * value.Real) + (value.Imaginary * value.Imaginary) < floor * floor;
            }
        }
    }
}
