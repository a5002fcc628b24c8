using static LiveTranscriber.Decoding.StrikeDecoderSettings;

namespace LiveTranscriber.Decoding;

/// <summary>
/// The model says how likely each key is to have been struck lately, and how long ago. A note goes out as soon as a
/// strike newer than the key's last one is likely enough, so each note takes only the time that it needs, and a fast
/// repeat is told from the strike before it by its age.
/// </summary>
internal sealed class StrikeDecoder : NoteDecoder
{
    /// <summary>No key repeats this fast, so an age this close to the last strike's is the same strike.</summary>
    private const float SameStrikeFrames = 4.5f;

    /// <summary>"Sounding" needs this long after a note-on to catch up.</summary>
    private const int HoldFrames = 3;

    private readonly StrikeMode mode;
    private readonly int valuesPerKey;
    private readonly float earlyLogit, lateLogit, dampedLogit, silentLogit, soundingShare;
    private readonly double[] onsets = new double[Keyboard.Keys];
    private readonly double[] sent = new double[Keyboard.Keys];
    private readonly VelocityScale velocities;

    public StrikeDecoder(StrikeDecoderSettings settings, StrikeMode mode, NoteSink sink)
        : base(sink)
    {
        this.mode = mode;
        velocities = new VelocityScale((float)settings.VelocityGain, (float)settings.VelocityOffset);
        (valuesPerKey, soundingShare) = (settings.ValuesPerKey(), (float)settings.SoundingShare);
        (earlyLogit, lateLogit) = (Logit(mode.EarlyThreshold), Logit(mode.LateThreshold));
        (dampedLogit, silentLogit) = (Logit(settings.DampedThreshold), Logit(settings.SilentThreshold));
        Reset();
    }

    public override void Step(ReadOnlySpan<float> outputs, double now, float levelDb, float sensitivity)
    {
        float shift = ThresholdShift(sensitivity);
        float lowestLogit = Math.Min(earlyLogit, lateLogit) + shift;
        for (int key = 0; key < Keyboard.Keys; key++)
        {
            ReadOnlySpan<float> values = outputs.Slice(key * valuesPerKey, valuesPerKey);
            if (values[Struck] > lowestLogit && IsNewStrike(values, now - onsets[key], shift, out float age))
            {
                onsets[key] = now - age;
                sent[key] = now;
                float velocity = velocities.Next(64 + (values[Velocity] * VelocityUnit), (values[Loudness] * LoudnessUnitDb) + levelDb);
                Start(key, velocity, onsets[key]);
            }
            else if (IsSounding(key) && now - sent[key] >= HoldFrames
                && (values[Sounding] < silentLogit || (values[Sounding] < 0 && values[Damped] > dampedLogit)))
            {
                float ago = values[DampedAge] > 0 ? Math.Min(values[DampedAge], 2) * DampedAgeUnit : 0;
                End(key, Math.Max(now - ago, onsets[key] + HoldFrames));
            }
        }
    }

    public override void Reset()
    {
        base.Reset();
        Array.Fill(onsets, double.NegativeInfinity);
        velocities.Reset();
    }

    private bool IsNewStrike(ReadOnlySpan<float> values, double lastStrikeAge, float shift, out float age)
    {
        ReadOnlySpan<float> ages = values[FirstAge..];
        float largest = float.NegativeInfinity;
        foreach (float logit in ages)
        {
            largest = Math.Max(largest, logit);
        }

        // The last class also stands for everything older, so it cannot date a strike.
        double oldestNew = Math.Min(lastStrikeAge - SameStrikeFrames, ages.Length - 1);
        float total = 0, fresh = 0, ageSum = 0;
        for (int i = 0; i < ages.Length; i++)
        {
            float weight = MathF.Exp(ages[i] - largest);
            total += weight;
            if (i + 0.5f < oldestNew)
            {
                fresh += weight;
                ageSum += weight * (i + 0.5f);
            }
        }

        age = ageSum / fresh;
        float threshold = float.Lerp(earlyLogit, lateLogit, Math.Min(1, age / (float)mode.SettleFrames)) + shift;
        float likelihood = Sigmoid(values[Struck]) * fresh / total * (1 - (soundingShare * Sigmoid(-values[Sounding])));
        return age >= mode.WaitFrames && likelihood > Sigmoid(threshold);
    }
}
