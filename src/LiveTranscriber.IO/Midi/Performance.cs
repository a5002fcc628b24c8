using NAudio.Midi;

namespace LiveTranscriber.IO.Midi;

/// <summary>A time during which the sustain pedal is down, in seconds.</summary>
internal readonly record struct PedalSpan(double Down, double Up);

/// <summary>What a player did: key presses, whose offset is the key's release, and the sustain pedal.</summary>
internal sealed record Performance(IReadOnlyList<Note> Presses, IReadOnlyList<PedalSpan> Pedal)
{
    private const int DrumChannel = 10;

    public double Seconds { get; } = Presses.Count == 0 ? 0 : Presses.Max(press => press.Offset);

    /// <summary>Reads a MIDI file of type 0 or 1. Channels are merged, and drums are left out.</summary>
    public static Performance Read(string path)
    {
        try
        {
            using var stream = new MemoryStream(File.ReadAllBytes(path));
            return From(new MidiFile(stream, strictChecking: false));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new TranscriberException($"The MIDI file '{path}' does not exist. Check the path.", error);
        }
        catch (Exception error)
        {
            // NAudio reports a malformed file with whichever exception its reader happens to meet.
            throw new TranscriberException(
                $"'{path}' cannot be read as a MIDI file: {error.Message.TrimEnd('.')}. Export it again as type 0 or 1.", error);
        }
    }

    /// <summary>The notes as they sound, in order of onset: the pedal holds a note until it lifts or the key is struck again.</summary>
    public List<Note> Notes()
    {
        List<Note> notes = [.. Presses.OrderBy(press => press.Onset)];
        double[] downs = [.. Pedal.Select(span => span.Down)];
        double[] nextStrike = new double[128];
        Array.Fill(nextStrike, double.PositiveInfinity);
        for (int i = notes.Count - 1; i >= 0; i--)
        {
            Note note = notes[i];
            int found = Array.BinarySearch(downs, note.Offset);
            int span = found >= 0 ? found : ~found - 1;
            double offset = span >= 0 ? Math.Max(note.Offset, Pedal[span].Up) : note.Offset;
            notes[i] = note with { Offset = Math.Max(Math.Min(offset, nextStrike[note.Pitch]), note.Onset + 0.001) };
            nextStrike[note.Pitch] = note.Onset;
        }

        return notes;
    }

    private static Performance From(MidiFile file)
    {
        if (file.FileFormat > 1)
        {
            throw new FormatException("it is of type 2, whose tracks are separate pieces");
        }

        List<Note> presses = [];
        List<PedalSpan> pedal = [];
        Dictionary<int, Note> held = [];
        double? pedalDown = null;
        double now = 0;
        foreach ((MidiEvent message, double seconds) in Timed(file))
        {
            now = seconds;
            if (message is NAudio.Midi.NoteEvent key && key.CommandCode != MidiCommandCode.KeyAfterTouch && key.Channel != DrumChannel)
            {
                if (held.Remove(key.NoteNumber, out Note press))
                {
                    // A pedal that goes down later in this same tick is too late to catch the note.
                    presses.Add(press with { Offset = pedalDown is null ? Math.BitDecrement(now) : now });
                }

                if (key.CommandCode == MidiCommandCode.NoteOn && key.Velocity > 0)
                {
                    held[key.NoteNumber] = new Note(now, now, key.NoteNumber, key.Velocity);
                }
            }
            else if (message is ControlChangeEvent { Controller: MidiController.Sustain } change)
            {
                if (change.ControllerValue < 64 && pedalDown is double down)
                {
                    pedal.Add(new PedalSpan(down, now));
                }

                pedalDown = change.ControllerValue >= 64 ? pedalDown ?? now : null;
            }
        }

        presses.AddRange(held.Values.Select(press => press with { Offset = now }));
        if (pedalDown is double last)
        {
            pedal.Add(new PedalSpan(last, now));
        }

        return new Performance([.. presses.OrderBy(press => press.Onset)], pedal);
    }

    private static IEnumerable<(MidiEvent Message, double Seconds)> Timed(MidiFile file)
    {
        // With the top bit set, the division is in SMPTE frames and ticks a frame, and tempo does not apply.
        int division = file.DeltaTicksPerQuarterNote;
        bool smpte = (division & 0x8000) != 0;
        int framesPerSecond = -(sbyte)(division >> 8);
        double secondsPerTick = smpte ? 1 / ((framesPerSecond == 29 ? 29.97 : framesPerSecond) * (division & 0xFF)) : 0.5 / division;
        if (!double.IsFinite(secondsPerTick))
        {
            throw new FormatException("its time division is zero");
        }

        double seconds = 0;
        long tick = 0;
        foreach (MidiEvent message in file.Events.SelectMany(track => track).OrderBy(message => message.AbsoluteTime))
        {
            seconds += (message.AbsoluteTime - tick) * secondsPerTick;
            tick = message.AbsoluteTime;
            if (message is TempoEvent tempo && !smpte)
            {
                secondsPerTick = tempo.MicrosecondsPerQuarterNote * 1e-6 / division;
            }

            yield return (message, seconds);
        }
    }
}
