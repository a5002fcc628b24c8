using LiveTranscriber.IO.Midi;

namespace LiveTranscriber.IO.Files;

/// <summary>Streams files through the engine one after another, keeping the model loaded between them. For one thread.</summary>
internal sealed class FileTranscriber(TranscriberOptions options) : IDisposable
{
    private Transcriber? transcriber;
    private NoteCollector collector = new(1);

    /// <summary>The latest stream's notes together with its pedal, which is empty without <see cref="TranscriberOptions.Pedal"/>.</summary>
    public Performance Performance() => collector.Performance();

    /// <param name="file">Read to its end.</param>
    /// <param name="afterBlock">Called as the file is read.</param>
    public List<Note> Transcribe(AudioFile file, Action? afterBlock = null)
    {
        Transcriber engine = Start(file.SampleRate);
        for (ReadOnlySpan<float> block; !(block = file.Read()).IsEmpty; afterBlock?.Invoke())
        {
            engine.Process(block);
        }

        engine.Flush();
        return collector.Notes();
    }

    public List<Note> Transcribe(ReadOnlySpan<float> samples, int sampleRate)
    {
        Transcriber engine = Start(sampleRate);
        engine.Process(samples);
        engine.Flush();
        return collector.Notes();
    }

    /// <summary>Readies the engine for a new stream. It throws if the model or the device cannot be used.</summary>
    public Transcriber Start(int sampleRate)
    {
        if (transcriber?.SampleRate != sampleRate)
        {
            Dispose();
            transcriber = new Transcriber(sampleRate, note => collector.Add(note), options with { Offline = true });
            transcriber.PedalMoved += move => collector.Add(move);
        }

        transcriber.Reset();
        collector = new NoteCollector(sampleRate, endsAreReleases: options.Pedal);
        return transcriber;
    }

    public void Dispose()
    {
        transcriber?.Dispose();
        transcriber = null;
    }
}
