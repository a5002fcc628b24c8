using LiveTranscriber.Features;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>A recording of one key, cut to start just before its attack.</summary>
internal sealed record KeySample(float[] Samples, int SampleRate, int AttackSample)
{
    public const double MaxSeconds = 8;
    private const double LeadSeconds = 0.004;

    /// <summary>What to call it in messages.</summary>
    public string Name { get; init; } = "";

    /// <summary>What it sounds at, which may lie between keys.</summary>
    public double Pitch { get; init; }

    public int LowVelocity { get; init; }

    public int HighVelocity { get; init; }

    /// <summary>Null for silence. The rate is cut to a little above the model's, since interpolation does not filter.</summary>
    public static KeySample? From(float[] samples, int sampleRate, int modelRate)
    {
        int rate = Math.Min(sampleRate, modelRate * 3 / 2);
        samples = rate == sampleRate ? samples : Resampler.Convert(samples, sampleRate, rate);
        float peak = Dsp.Peak(samples);
        if (!(peak > 1e-6f && float.IsFinite(peak)))
        {
            return null;
        }

        int attack = Array.FindIndex(samples, sample => Math.Abs(sample) > 0.1f * peak);
        int start = Math.Max(0, attack - (int)(LeadSeconds * rate));
        int end = Array.FindLastIndex(samples, sample => Math.Abs(sample) > 1e-5f * peak) + 1;
        return new KeySample(samples[start..end], rate, attack - start);
    }
}

/// <summary>
/// Plays recordings of single keys. A key may borrow a neighbour's recording, which moves its inharmonicity, decay and
/// body resonances, and so makes many pianos of one.
/// </summary>
internal sealed class SampledInstrument(IReadOnlyList<KeySample> keys) : IInstrument
{
    public double LowestPitch => keys.Min(key => key.Pitch);

    public double HighestPitch => keys.Max(key => key.Pitch);

    public ToneMaker Draw(Random random, int sampleRate, bool vary)
    {
        double borrow = vary && random.Chance(0.7) ? random.Normal(2.2) : 0;
        double scatter = vary ? random.Between(0, 1.5) : 0;
        double touch = vary ? random.Normal(12) : 0;
        return (pitch, velocity, cents, samples, keyRandom) =>
        {
            double wantedPitch = pitch + borrow + keyRandom.Normal(scatter), wantedVelocity = velocity + touch;
            KeySample key = keys.MinBy(candidate => Math.Abs(candidate.Pitch - wantedPitch)
                + (0.15 * Math.Max(0, Math.Max(candidate.LowVelocity - wantedVelocity, wantedVelocity - candidate.HighVelocity))))!;
            double speed = Math.Pow(2, (pitch + (cents / 100) - key.Pitch) / 12) * key.SampleRate / sampleRate;
            double layerVelocity = ((key.LowVelocity + key.HighVelocity) / 2.0) + 8;
            return new Tone(
                Dsp.Replay(key.Samples, speed, samples), (int)(Math.Max(0, key.AttackSample - 1) / speed), layerVelocity - touch);
        };
    }
}
