using LiveTranscriber;

internal static class ReadmeExample
{
    public static void Print(float[] samples, int sampleRate)
    {
        using var transcriber = new Transcriber(sampleRate, note =>
        {
            double seconds = (double)note.Sample / sampleRate;
            Console.WriteLine($"{seconds:F3} s: {note.Pitch} {(note.IsOn ? $"on, velocity {note.Velocity}" : "off")}");
        });
        foreach (float[] block in samples.Chunk(256)) // mono, in blocks of any size
        {
            transcriber.Process(block);
        }
        transcriber.Flush(); // ends the notes that still sound
    }
}
