using System.Numerics.Tensors;

namespace LiveTranscriber.Features;

/// <summary>The magnitudes of a textbook CQT, whose Hann windows share one centre, half of the longest before the newest sample.</summary>
internal sealed record CqtSettings : FrontEndSettings
{
    public required int LowestPitch { get; init; }

    public required int Bins { get; init; }

    public required int BinsPerOctave { get; init; }

    /// <summary>The cycles in each window.</summary>
    public required double Q { get; init; }

    public required int MaxSamples { get; init; }

    /// <summary>Whether to give logarithms below the recent peak.</summary>
    public required bool Log { get; init; }

    /// <summary>How many of the newest spectra make a frame, oldest first.</summary>
    public required int StackFrames { get; init; }

    public override int[] Shape() => [StackFrames * Bins];

    public override FrontEnd Create() => new Magnitudes(this);

    public CqtBin[] Layout() => [.. Enumerable.Range(0, Bins).Select(bin =>
    {
        double cyclesPerSample = Hz(bin) / SampleRate;
        int half = (int)Math.Clamp(Math.Round(Q / cyclesPerSample / 2), 2, MaxSamples / 2);
        return new CqtBin(cyclesPerSample, 2 * half, half, (MaxSamples / 2) - half);
    })];

    public override void Validate()
    {
        base.Validate();
        Limits.Require("lowest_pitch", LowestPitch, 0, 127);
        Limits.Require("bins", Bins, 1, 1024);
        Limits.Require("bins_per_octave", BinsPerOctave, 1, 120);
        Limits.Require("q", Q, 1, 1000);
        Limits.Require("max_samples", MaxSamples, 16, MaxWindowSamples);
        Limits.Require("stack_frames", StackFrames, 1, 64);
        Limits.Require("bins, as the highest one's frequency,", Math.Round(Hz(Bins - 1)), 0, SampleRate / 2.0);
    }

    private double Hz(int bin) => Keyboard.FrequencyHz(LowestPitch + (12.0 * bin / BinsPerOctave));

    private sealed class Magnitudes(CqtSettings settings) : FrontEnd
    {
        private readonly SlidingCqt cqt = new(settings.Layout());
        private readonly PeakFollower follower = new(settings.FramesPerSecond());
        private readonly float[] real = new float[settings.Bins], imaginary = new float[settings.Bins],
            stack = new float[settings.FrameSize()];

        public override void Compute(ReadOnlySpan<float> hop, Span<float> features)
        {
            cqt.Transform(hop, real, imaginary);
            stack.AsSpan(real.Length).CopyTo(stack);
            TensorPrimitives.Hypot<float>(real, imaginary, stack.AsSpan(^real.Length..));
            stack.CopyTo(features);
            if (settings.Log)
            {
                follower.TakeLog(features);
            }
        }

        public override void Reset()
        {
            cqt.Reset();
            follower.Reset();
            Array.Clear(stack);
        }
    }
}
