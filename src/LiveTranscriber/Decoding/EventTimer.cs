namespace LiveTranscriber.Decoding;

/// <summary>
/// Gives a decoder's notes their times in samples. A key's events never go back in time, so every note has a length and none
/// overlaps the next.
/// </summary>
internal sealed class EventTimer(double samplesPerFrame, Action<NoteEvent> onNote)
{
    private readonly long[] lastSamples = new long[Keyboard.Keys];

    /// <summary>How much input the frame that is being decoded needed.</summary>
    public long EmittedSample { get; set; }

    public void Report(int key, int velocity, double frames)
    {
        long estimate = (long)Math.Min(Math.Round(frames * samplesPerFrame), EmittedSample);
        long sample = lastSamples[key] = Math.Max(estimate, lastSamples[key] + (velocity == 0 ? 1 : 0));
        onNote(new NoteEvent(key + Keyboard.LowestPitch, velocity, sample, EmittedSample));
    }

    public void Reset()
    {
        Array.Clear(lastSamples);
        EmittedSample = 0;
    }
}
