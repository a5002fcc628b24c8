using NAudio.Dsp;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Pitched sounds that are no piano: talking, humming, crying and barking, from a gliding buzz through formants.</summary>
internal static class Voices
{
    public static float[] Make(Random random, int sampleRate, int samples)
    {
        float[] mix = new float[samples];
        double usualHz = random.Chance(0.65) ? random.LogBetween(80, 260) : random.LogBetween(260, 700);
        double throat = random.LogBetween(0.85, 1.4), pace = random.LogBetween(0.12, 0.5), range = random.LogBetween(0.04, 0.3);
        for (double time = random.Between(-0.2, 0.8); time * sampleRate < samples;)
        {
            double seconds = pace * random.LogBetween(0.5, 2);
            float[] syllable = random.Chance(0.2)
                ? Hiss(random, sampleRate, (int)(seconds * sampleRate / 2))
                : Vowel(random, sampleRate, (int)(seconds * sampleRate), usualHz * Math.Exp(random.Normal(range)), range, throat);
            Shape(syllable, random.LogBetween(0.006, 0.06) * sampleRate, random.LogBetween(0.02, 0.15) * sampleRate);
            Dsp.Mix(mix, (int)(time * sampleRate), Dsp.Normalize(syllable), Dsp.Gain(random.Normal(4)),
                random.LogBetween(0.15, 3) * sampleRate);
            time += ((double)syllable.Length / sampleRate) + (random.Chance(0.25) ? random.Between(0.1, 0.9) : random.Between(-0.02, 0.05));
        }

        return mix;
    }

    private static float[] Vowel(Random random, int sampleRate, int samples, double hz, double range, double throat)
    {
        float[] buzz = random.Noise(samples);
        float breath = (float)random.LogBetween(0.005, 0.15);
        double glide = random.Normal(range), arch = random.Normal(range), wobble = random.LogBetween(0.002, 0.012), drift = 0, phase = 0,
            step = 0;
        for (int i = 0; i < samples; i++)
        {
            if (i % 64 == 0)
            {
                double t = (double)i / samples;
                drift = (0.95 * drift) + (wobble * buzz[i]);
                step = Math.Min(0.2, hz * Math.Exp((glide * t) + (2 * arch * t * (1 - t)) + drift) / sampleRate);
            }

            // A sawtooth whose jump is rounded over two samples, which keeps aliases low.
            phase += step - Math.Floor(phase + step);
            double rounding = phase < step ? Math.Pow(1 - (phase / step), 2) : phase > 1 - step
                ? -Math.Pow(1 - ((1 - phase) / step), 2)
                : 0;
            buzz[i] = (float)((2 * phase) - 1 + rounding) + (breath * buzz[i]);
        }

        foreach ((double low, double high) in (ReadOnlySpan<(double, double)>)[(280, 850), (850, 2300), (2200, 3200)])
        {
            float formantHz = (float)Math.Min(throat * random.Between(low, high), 0.45 * sampleRate);
            Dsp.Filter(buzz, BiQuadFilter.PeakingEQ(sampleRate, formantHz, (float)random.Between(2, 6), (float)random.Between(8, 22)));
        }

        return Dsp.Smooth(buzz, random.LogBetween(300, 5000) / sampleRate);
    }

    private static float[] Hiss(Random random, int sampleRate, int samples)
    {
        float[] hiss = random.Noise(samples);
        Dsp.Filter(hiss, BiQuadFilter.BandPassFilterConstantPeakGain(sampleRate, (float)random.LogBetween(0.06, 0.4) * sampleRate, 1.5f));
        return hiss;
    }

    private static void Shape(float[] samples, double riseSamples, double fallSamples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] *= (float)(Math.Min(1, i / riseSamples) * Math.Min(1, (samples.Length - i) / fallSamples));
        }
    }
}
