using System.Numerics;
using System.Numerics.Tensors;

namespace LiveTranscriber.Features;

/// <summary>
/// Four values for each CQT bin, none of which depends on the input's gain:
/// its level below the recent peak; its rise over two frames; the level of what a steady partial would not have
/// predicted, which uncovers soft and repeated notes under ringing ones; and its drift from the bin's frequency.
/// </summary>
internal sealed class StrikeFeatures : FrontEnd
{
    private const float FloorBelowPeak = 1f / 3000;

    private readonly SlidingCqt cqt;
    private readonly int bins;
    private readonly PeakFollower follower;
    private readonly float[] turnReal, turnImaginary;
    private readonly float[] level, rise, surprise, drift;
    private Spectrum now, previous, beforePrevious;

    public StrikeFeatures(StrikeFeatureSettings settings)
    {
        CqtBin[] layout = settings.Bins();
        cqt = new SlidingCqt(layout);
        bins = layout.Length;
        follower = new PeakFollower(settings.FramesPerSecond());
        int padded = (bins + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        (turnReal, turnImaginary) = (new float[padded], new float[padded]);
        (level, rise, surprise, drift) = (new float[padded], new float[padded], new float[padded], new float[padded]);
        (now, previous, beforePrevious) = (new Spectrum(padded), new Spectrum(padded), new Spectrum(padded));
        for (int i = 0; i < bins; i++)
        {
            (double sin, double cos) = Math.SinCos(2 * Math.PI * layout[i].CyclesPerSample * settings.HopSamples);
            (turnReal[i], turnImaginary[i]) = ((float)cos, (float)sin);
        }
    }

    public override void Compute(ReadOnlySpan<float> hop, Span<float> features)
    {
        (now, previous, beforePrevious) = (beforePrevious, now, previous);
        cqt.Transform(hop, now.Real, now.Imaginary);
        now.Split();
        float peak = follower.Next(now.Magnitude);
        LevelDb = 20 * MathF.Log10(peak);

        var floor = new Vector<float>(peak * FloorBelowPeak);
        for (int i = 0; i < level.Length; i += Vector<float>.Count)
        {
            Vector<float> magnitude = new(now.Magnitude, i), lastMagnitude = new(previous.Magnitude, i);
            Vector<float> r0 = new(now.Real, i), i0 = new(now.Imaginary, i);
            Vector<float> r1 = new(previous.Real, i), i1 = new(previous.Imaginary, i);
            Vector<float> r2 = new(beforePrevious.Real, i), i2 = new(beforePrevious.Imaginary, i);

            // How far the phase turned in this hop and in the one before. A steady partial turns alike in both.
            Vector<float> turnedReal = (r0 * r1) + (i0 * i1), turnedImaginary = (i0 * r1) - (r0 * i1);
            Vector<float> errorReal = (magnitude * turnedReal) - (lastMagnitude * ((r1 * r2) + (i1 * i2)));
            Vector<float> errorImaginary = (magnitude * turnedImaginary) - (lastMagnitude * ((i1 * r2) - (r1 * i2)));
            Vector<float> error = Vector.SquareRoot((errorReal * errorReal) + (errorImaginary * errorImaginary));

            Vector<float> floored = magnitude + floor;
            Vector<float> offCentre =
                (turnedImaginary * new Vector<float>(turnReal, i)) - (turnedReal * new Vector<float>(turnImaginary, i));
            (floored / peak).CopyTo(level, i);
            (floored / (new Vector<float>(beforePrevious.Magnitude, i) + floor)).CopyTo(rise, i);
            ((error + floor) / peak).CopyTo(surprise, i);
            (offCentre * magnitude / floored).CopyTo(drift, i);
        }

        TensorPrimitives.Log<float>(level, level);
        TensorPrimitives.Log<float>(rise, rise);
        TensorPrimitives.Log<float>(surprise, surprise);
        for (int i = 0; i < bins; i++)
        {
            // The constants bring each value to about zero mean and unit spread on piano music.
            Span<float> values = features.Slice(i * StrikeFeatureSettings.ValuesPerBin, StrikeFeatureSettings.ValuesPerBin);
            values[0] = (level[i] + 5f) * 0.6f;
            values[1] = rise[i] * 1.5f;
            values[2] = (surprise[i] + 6f) * 0.7f;
            values[3] = drift[i] * 1.5f;
        }
    }

    public override void Reset()
    {
        cqt.Reset();
        now.Clear();
        previous.Clear();
        beforePrevious.Clear();
        follower.Reset();
    }

    /// <summary>One frame. After <see cref="Split"/>, the real and imaginary parts are those of the phase alone.</summary>
    private sealed class Spectrum(int bins)
    {
        public float[] Real { get; } = new float[bins];

        public float[] Imaginary { get; } = new float[bins];

        public float[] Magnitude { get; } = new float[bins];

        public void Split()
        {
            var tiny = new Vector<float>(1e-12f);
            for (int i = 0; i < bins; i += Vector<float>.Count)
            {
                Vector<float> real = new(Real, i), imaginary = new(Imaginary, i);
                Vector<float> magnitude = Vector.SquareRoot((real * real) + (imaginary * imaginary));
                Vector<float> scale = Vector<float>.One / (magnitude + tiny);
                magnitude.CopyTo(Magnitude, i);
                (real * scale).CopyTo(Real, i);
                (imaginary * scale).CopyTo(Imaginary, i);
            }
        }

        public void Clear()
        {
            Array.Clear(Real);
            Array.Clear(Imaginary);
            Array.Clear(Magnitude);
        }
    }
}
