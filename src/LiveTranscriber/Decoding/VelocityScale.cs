namespace LiveTranscriber.Decoding;

/// <summary>
/// Makes velocity follow the player through a piece. The model guesses a velocity from timbre, which is vague but
/// needs no reference, and hears a loudness, which is precise but depends on the microphone's gain. Their running
/// means tie the two together, and settle as more notes are heard.
/// </summary>
internal sealed class VelocityScale(float gain, float offset)
{
    /// <summary>A piano spans about 35 dB over the hundred steps that players use.</summary>
    private const float StepsPerDb = 2.7f;
    private const float LoudnessShare = 0.6f;

    /// <summary>The memory, in notes: long enough for a quiet passage to stay quiet, short enough to follow a moved microphone.</summary>
    private const int MemoryNotes = 1000;

    private float meanGuess, meanLoudnessDb;
    private int notes;

    public float Next(float guess, float loudnessDb)
    {
        if (!float.IsFinite(guess + loudnessDb))
        {
            return guess;
        }

        notes = Math.Min(notes + 1, MemoryNotes);
        meanGuess += (guess - meanGuess) / notes;
        meanLoudnessDb += (loudnessDb - meanLoudnessDb) / notes;
        float velocity = float.Lerp(guess, meanGuess + ((loudnessDb - meanLoudnessDb) * StepsPerDb), LoudnessShare);
        return 64 + (gain * (velocity - 64)) + offset;
    }

    public void Reset() => (meanGuess, meanLoudnessDb, notes) = (0, 0, 0);
}
