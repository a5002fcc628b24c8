using NAudio.Dsp;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Short sounds with no pitch of their own: keys, dampers, pedals, footsteps, claps and clicks.</summary>
internal static class Thumps
{
    /// <summary>Wood and felt, with a peak of 1.</summary>
    public static float[] Make(Random random, int sampleRate) =>
        Make(random, sampleRate, random.LogBetween(250, 2500), random.LogBetween(0.008, 0.05), lowModeHz: 55, highModeHz: 1200);

    /// <summary>Anything struck in a room, with a peak of 1.</summary>
    public static float[] MakeClatter(Random random, int sampleRate)
    {
        double hz = random.LogBetween(200, 0.4 * sampleRate);
        return Make(random, sampleRate, hz, random.LogBetween(0.002, 0.05), hz / 4, Math.Min(2 * hz, 0.45 * sampleRate));
    }

    private static float[] Make(Random random, int sampleRate, double cornerHz, double seconds, double lowModeHz, double highModeHz)
    {
        float[] noise = random.Noise((int)(sampleRate * Math.Max(0.1, 10 * seconds)));
        Dsp.Filter(noise,
            BiQuadFilter.LowPassFilter(sampleRate, (float)Math.Min(cornerHz, 0.45 * sampleRate), (float)random.LogBetween(0.5, 2)));
        float[] thump = new float[noise.Length];
        Dsp.Mix(thump, 0, Dsp.Normalize(noise), 1, seconds * sampleRate);
        for (int modes = random.Next(8); modes > 0; modes--)
        {
            double decaySamples = Math.Min(thump.Length / 7.0, seconds * random.LogBetween(0.6, 2) * sampleRate);
            Dsp.AddMode(thump, random.LogBetween(lowModeHz, highModeHz) / sampleRate, random.LogBetween(0.2, 1.5), 0, decaySamples);
        }

        Dsp.Scale(thump, 1 / Dsp.Peak(thump));
        return thump;
    }
}
