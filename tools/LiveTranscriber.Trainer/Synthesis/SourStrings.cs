namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>A piano that has not been tuned for years: a key's two or three strings disagree, and some keys are off on their own.</summary>
/// <param name="tuningCents">Of the whole piano.</param>
internal sealed class SourStrings(Random random, double tuningCents)
{
    private const double WidestCents = 25;

    /// <summary>Any further from its pitch, and a key would be its neighbour.</summary>
    private const double FurthestCents = 42;

    /// <summary>The lowest keys have one string.</summary>
    private const int LowestPairedPitch = 30;

    private readonly int keySeed = random.Next(1 << 30);
    private readonly double sourShare = Math.Min(1, random.Between(0.15, 1.2)), spreadCents = random.Between(6, WidestCents);
    private readonly double offShare = random.Chance(0.5) ? random.Between(0, 0.2) : 0;

    /// <summary>All strings of a key together.</summary>
    /// <param name="makeString">From how many cents the key is off, and a length in samples.</param>
    public Tone Sound(int pitch, int samples, Func<double, int, Tone> makeString)
    {
        var key = new Random(keySeed + pitch);
        double offCents = key.Chance(offShare) ? key.Pick([-1, -1, 1]) * key.Between(10, 35) : 0;
        offCents = Math.Clamp(tuningCents + offCents, -FurthestCents, FurthestCents) - tuningCents;
        if (pitch < LowestPairedPitch || !key.Chance(sourShare))
        {
            return makeString(offCents, samples);
        }

        // A sharper string uses up the tone sooner.
        Tone first = makeString(offCents, (int)(samples * Math.Pow(2, WidestCents / 1200)) + 8);
        float[] source = [0, .. first.Samples], all = first.Samples[..Math.Min(samples, first.Samples.Length)];
        int side = key.Pick([-1, 1]);
        for (int others = key.Chance(pitch < 45 ? 0.3 : 0.7) ? 2 : 1; others > 0; others--, side = -side)
        {
            double cents = side * spreadCents * key.Between(0.35, 1);
            Dsp.Mix(all, 0, Dsp.Replay(source, Math.Pow(2, cents / 1200), all.Length), (float)key.Between(0.55, 1.05));
        }

        return first with { Samples = all };
    }
}
