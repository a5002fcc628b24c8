using System.Numerics.Tensors;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Room responses: measured ones at another size and distance, and invented ones.</summary>
internal sealed class Rooms(IReadOnlyList<float[]> measured, int sampleRate)
{
    private const double MaxSeconds = 2;

    /// <summary>A response whose direct sound is at its start, so that labels keep their times.</summary>
    public float[] Draw(Random random) => measured.Count > 0 && random.Chance(0.55) ? Measured(random) : Invented(random);

    /// <summary>A far wall, a loudspeaker or a delay pedal: the whole sound comes again, softer and often duller.</summary>
    public void AddEcho(float[] mix, Random random)
    {
        int lag = (int)(random.LogBetween(0.1, 0.55) * sampleRate), repeats = random.Chance(0.3) ? 3 : 1;
        float gain = Dsp.Gain(random.Between(-17, -7));
        float[] echo = random.Chance(0.4) ? Dsp.Smooth(mix, random.LogBetween(1200, 6000) / sampleRate) : [.. mix];
        for (int repeat = 1; repeat <= repeats; repeat++)
        {
            Dsp.Mix(mix, repeat * lag, echo, MathF.Pow(gain, repeat));
        }
    }

    private float[] Measured(Random random)
    {
        float[] source = random.Pick(measured);
        float peak = Dsp.Peak(source);
        int direct = Math.Max(0, Array.FindIndex(source, sample => Math.Abs(sample) > 0.3f * peak) - (sampleRate / 1000));

        // Only slowing down, since speeding up would alias.
        float[] whole = Dsp.Replay([0, .. source.AsSpan(direct), 0, 0, 0, 0], random.Between(0.75, 1), (int)(MaxSeconds * sampleRate));
        int early = Math.Min(whole.Length, sampleRate / 250);
        float[] response = new float[whole.Length];
        whole.AsSpan(0, early).CopyTo(response);
        Dsp.Mix(response, early, whole.AsSpan(early), Dsp.Gain(random.Between(-14, 2)), random.LogBetween(0.15, 3) * sampleRate);
        return response;
    }

    private float[] Invented(Random random)
    {
        double reverbSeconds = random.LogBetween(0.2, 2.2), decaySamples = reverbSeconds * sampleRate / Math.Log(1000);
        float[] high = random.Noise((int)(Math.Min(MaxSeconds, reverbSeconds * 0.9) * sampleRate));
        float[] low = Dsp.Smooth(high, random.LogBetween(600, 3000) / sampleRate);
        TensorPrimitives.Subtract<float>(high, low, high);
        float[] response = new float[high.Length];
        int gap = (int)(random.LogBetween(0.003, 0.025) * sampleRate);
        Dsp.Mix(response, gap, low, 1, decaySamples);
        Dsp.Mix(response, gap, high, 0.8f, decaySamples * random.Between(0.4, 0.9));

        // White noise of unit power under this decay has the gain of one impulse of this height.
        Dsp.Scale(response, Dsp.Gain(random.Between(-14, 5)) / (float)Math.Sqrt(decaySamples / 2));
        response[0] = 1;
        for (int echoes = random.Next(2, 10); echoes > 0; echoes--)
        {
            response[(int)(random.LogBetween(0.001, 0.04) * sampleRate)] += (float)random.Normal(0.25);
        }

        return response;
    }
}
