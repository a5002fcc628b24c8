using NAudio.Dsp;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Everything in a room that is not the piano. Each sound has unit power.</summary>
internal sealed class Noises(IReadOnlyList<float[]> recordings, int sampleRate)
{
    /// <summary>Sounds that come and go: recordings, voices and clatter.</summary>
    public float[] Events(Random random, int samples)
    {
        double kind = random.NextDouble();
        return Dsp.Normalize(recordings.Count > 0 && kind < 0.62 ? Excerpts(random.Pick(recordings), random, sampleRate, samples)
            : kind < 0.84 ? Voices.Make(random, sampleRate, samples)
            : Clatter(random, samples));
    }

    /// <summary>Hiss, rumble or a fan.</summary>
    public float[] Floor(Random random, int samples)
    {
        float[] white = random.Noise(samples);
        float[] noise = Dsp.Normalize(Dsp.Smooth(white, random.LogBetween(20, 1500) / sampleRate));
        Dsp.Mix(noise, 0, white, Dsp.Gain(random.Between(-30, 10)));
        if (random.Chance(0.3))
        {
            Dsp.Filter(noise,
                BiQuadFilter.PeakingEQ(sampleRate, (float)random.LogBetween(60, 0.3 * sampleRate), (float)random.LogBetween(1, 12), 14));
        }

        return Dsp.Normalize(noise);
    }

    /// <summary>Mains hum or buzz, or a motor's whine.</summary>
    public float[] Hum(Random random, int samples)
    {
        float[] hum = new float[samples];
        double hz = random.Chance(0.8)
            ? random.Pick([50, 60, 100, 120]) * random.Between(0.997, 1.003)
            : random.LogBetween(70, 0.4 * sampleRate);
        double slope = random.Between(0.3, 2.5), evenGain = random.LogBetween(0.02, 1.5);
        for (int n = 1, last = random.Pick([1, 3, 6, 12, 30]); n <= last && n * hz < 0.48 * sampleRate; n++)
        {
            double amplitude = Dsp.Gain(random.Normal(5)) * (n % 2 == 0 ? evenGain : 1) / Math.Pow(n, slope);
            Dsp.AddMode(hum, n * hz / sampleRate, amplitude, random.Between(0, 2 * Math.PI), 1e9);
        }

        return Dsp.Normalize(hum);
    }

    /// <summary>Stretches of a recording, one after the other and at another speed.</summary>
    public static float[] Excerpts(float[] source, Random random, int sampleRate, int samples)
    {
        float[] mix = new float[samples];
        double speed = random.LogBetween(0.7, 1.35);
        for (int position = 0; position < samples;)
        {
            float[] part = Dsp.Replay(source.AsSpan(random.Next(source.Length * 3 / 4)), speed, samples - position);
            part.CopyTo(mix, position);
            position += Math.Max(part.Length, sampleRate / 10);
        }

        return mix;
    }

    private float[] Clatter(Random random, int samples)
    {
        float[] mix = new float[samples];
        float[][] sounds = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => Thumps.MakeClatter(random, sampleRate))];
        double gapSeconds = random.LogBetween(0.12, 1.5);
        for (double time = random.Between(0, 1); time * sampleRate < samples; time += gapSeconds * random.LogBetween(0.4, 2))
        {
            Dsp.Mix(mix, (int)(time * sampleRate), random.Pick(sounds), Dsp.Gain(random.Normal(5)));
        }

        return mix;
    }
}
