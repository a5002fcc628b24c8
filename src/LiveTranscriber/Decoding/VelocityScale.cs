namespace LiveTranscriber.Decoding;

/// <summary>What the model says of how hard a key was struck.</summary>
/// <param name="Guess">A velocity from the timbre, which is vague but needs no reference.</param>
/// <param name="LoudnessDb">Which is precise, but depends on the microphone's gain.</param>
internal readonly record struct Touch(float Guess, float LoudnessDb);

/// <summary>
/// Makes velocity follow the player and not the gain. The mean guess of the remembered notes says how hard the player plays,
/// and a note's loudness beside theirs says how it differs. With few notes the guess counts for less, and velocity stays
/// near the middle.
/// </summary>
internal sealed class VelocityScale(float gain, float offset)
{
    /// <summary>Before the gain, which is near 1.5.</summary>
    private const float StepsPerDb = 1.3f, OwnGuessShare = 0.22f;

    /// <summary>The mean guess also follows the piano's own tone, which no number of notes averages out.</summary>
    private const float UsualShare = 0.75f;

    /// <summary>The middle of the scale counts as much as this many notes.</summary>
    private const float PriorNotes = 2;

    /// <summary>Long enough for a quiet passage to stay quiet, short enough to follow a moved microphone.</summary>
    private const int MemoryNotes = 768;

    /// <summary>Between these distances below the reference, a note ceases to count: it is likelier a sound in the room.</summary>
    private const float NearDb = 11, FarDb = 19;

    /// <summary>Beyond each knee, velocity bends towards a limit. Synthesizers hardly sound what is below the lower limit.</summary>
    private const float Softest = 10, SoftKnee = 36, LoudKnee = 105, Loudest = 128;

    private readonly Touch[] memory = new Touch[MemoryNotes];
    private int count, next;

    public float Velocity(Touch touch)
    {
        // Coming from above, the reference settles on the player even if fainter sounds came first, or outnumber the notes.
        ReadOnlySpan<Touch> known = memory.AsSpan(0, count);
        (Touch reference, float notes) = (touch, 1);
        foreach (Touch note in known)
        {
            reference = note.LoudnessDb > reference.LoudnessDb ? note : reference;
        }

        for (int round = 0; round < 3; round++)
        {
            (reference, notes) = MeanAround(reference.LoudnessDb, known, touch);
        }

        float usual = UsualShare * (reference.Guess - 64) * notes / (notes + PriorNotes);
        float own = ((touch.LoudnessDb - reference.LoudnessDb) * StepsPerDb) + ((touch.Guess - reference.Guess) * OwnGuessShare);
        return Bend(64 + (gain * (usual + own)) + offset);
    }

    /// <summary>Adds a note that has proved to be one.</summary>
    public void Remember(Touch touch)
    {
        if (float.IsFinite(touch.Guess + touch.LoudnessDb))
        {
            memory[next] = touch;
            next = (next + 1) % MemoryNotes;
            count = Math.Min(count + 1, MemoryNotes);
        }
    }

    public void Reset() => count = next = 0;

    private static (Touch Mean, float Notes) MeanAround(float referenceDb, ReadOnlySpan<Touch> known, Touch newest)
    {
        float notes = 0, guess = 0, loudnessDb = 0;
        for (int i = 0; i <= known.Length; i++)
        {
            Touch note = i < known.Length ? known[i] : newest;

            // The least weight lets many notes outvote one bang.
            float weight = Math.Clamp((note.LoudnessDb - referenceDb + FarDb) / (FarDb - NearDb), 0.03f, 1);
            notes += weight;
            guess += weight * note.Guess;
            loudnessDb += weight * note.LoudnessDb;
        }

        return (new Touch(guess / notes, loudnessDb / notes), notes);
    }

    private static float Bend(float velocity) =>
        velocity < SoftKnee ? Towards(Softest, SoftKnee, velocity) : velocity > LoudKnee ? Towards(Loudest, LoudKnee, velocity) : velocity;

    private static float Towards(float limit, float knee, float velocity) =>
        limit + ((knee - limit) * MathF.Exp((velocity - knee) / (knee - limit)));
}
