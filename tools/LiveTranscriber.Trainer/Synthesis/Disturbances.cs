namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>
/// What upsets a ringing string without striking it. A recording that merely fades has none of this, and a network that
/// has met only those takes every sudden change of a partial's phase for a strike.
/// </summary>
internal sealed class Disturbances(Random random, int sampleRate)
{
    public const double LongestBuzzSeconds = 0.06;
    private const int MaxJolts = 3;

    private readonly double buzzShare = random.Chance(0.7) ? random.Between(0.3, 1) : 0, buzzDb = random.Between(-8, 5);
    private readonly double joltShare = random.Chance(0.5) ? random.NextDouble() : 0, joltDb = random.Between(-24, -11);

    /// <summary>A landing damper bends the string's pitch, and throws some of its energy into the upper partials.</summary>
    /// <param name="mix">Gets the sound from sample <paramref name="at"/> on.</param>
    /// <param name="low">The rest of the tone's lower band, and <paramref name="high"/> that of its upper.</param>
    public void AddDamper(float[] mix, int at, ReadOnlySpan<float> low, ReadOnlySpan<float> high, float gain)
    {
        if (random.Chance(buzzShare))
        {
            double seconds = random.LogBetween(0.015, LongestBuzzSeconds);
            Swell(mix, at, low, gain * Dsp.Gain(buzzDb - 3 + random.Normal(4)), seconds);
            Swell(mix, at, high, gain * Dsp.Gain(buzzDb + 3 + random.Normal(4)), seconds);
        }
    }

    /// <summary>Other keys' strikes reach an undamped string through the bridge.</summary>
    /// <param name="mix">Holds the tone from sample <paramref name="start"/> on.</param>
    /// <param name="tone">As far as it rings freely.</param>
    /// <param name="strikes">The sample of every strike, in order.</param>
    public void AddJolts(float[] mix, int start, ReadOnlySpan<float> tone, float gain, IEnumerable<int> strikes)
    {
        int first = Math.Max(0, start + (sampleRate / 20)), end = start + tone.Length;
        foreach (int at in strikes.Where(at => at > first && at < end && random.Chance(joltShare / 2)).Take(MaxJolts))
        {
            // It has died away by the time the tone is cut.
            double seconds = Math.Min(0.15, (end - at) / (5.0 * sampleRate));
            Swell(mix, at, tone[(at - start)..], gain * Dsp.Gain(joltDb + random.Normal(3)), seconds);
        }
    }

    /// <summary>The same partials in other phases, which come in softly and die away.</summary>
    private void Swell(float[] mix, int at, ReadOnlySpan<float> tone, float gain, double seconds)
    {
        tone = tone[Math.Min(tone.Length, random.Next(sampleRate / 200))..];
        gain *= random.Pick([-1, 1]);
        Dsp.Mix(mix, at, tone, gain, seconds * sampleRate);
        Dsp.Mix(mix, at, tone, -gain, Math.Min(seconds / 3, random.LogBetween(0.003, 0.015)) * sampleRate);
    }
}
