namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>The distributions that synthesis draws from.</summary>
internal static class Draws
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>Draws nothing for a share of 0, so that a recipe which leaves a setting out keeps its clips.</summary>
    public static bool ChanceIfAny(this Random random, double share) => share > 0 && random.Chance(share);

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    /// <summary>Uniform in the logarithm, for frequencies, times and ratios.</summary>
    public static double LogBetween(this Random random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    public static double Normal(this Random random, double spread) =>
        spread * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    public static T Pick<T>(this Random random, IReadOnlyList<T> items, Func<T, double> weight)
    {
        double left = random.NextDouble() * items.Sum(weight);
        return items.FirstOrDefault(item => (left -= weight(item)) < 0, items[^1]);
    }

    /// <summary>White noise with unit power.</summary>
    public static float[] Noise(this Random random, int samples)
    {
        float[] noise = new float[samples];
        ulong state = (ulong)random.NextInt64();
        for (int i = 0; i < samples; i++)
        {
            // A seeded Random is too slow for every sample. These are Knuth's MMIX constants.
            state = (state * 6364136223846793005) + 1442695040888963407;
            noise[i] = ((short)(state >> 48) + (short)(state >> 32)) * (1.2247f / 32768);
        }

        return noise;
    }
}
