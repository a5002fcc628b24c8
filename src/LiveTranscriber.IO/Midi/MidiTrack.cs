using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace LiveTranscriber.IO.Midi;

/// <summary>
/// Notes that can be written as a type 0 MIDI file at any moment. A take is written again and again while it grows, so
/// this reuses its buffer: NAudio's writer would make an object for each event every time, and so cause collections.
/// </summary>
internal sealed class MidiTrack(int channel)
{
    /// <summary>At the 120 beats a minute that the file declares.</summary>
    private const int TicksPerSecond = 1920;
    private const int LengthPosition = 18;

    private readonly List<(uint Tick, byte Pitch, byte Velocity)> events = [];
    private readonly List<byte> bytes = [];
    private readonly uint[] lastTicks = new uint[128];
    private readonly bool[] down = new bool[128];

    /// <summary>The header (one track, 960 ticks a beat), the track's header with no length yet, and the tempo.</summary>
    private static ReadOnlySpan<byte> Start => [0x4D, 0x54, 0x68, 0x64, 0, 0, 0, 6, 0, 0, 0, 1, 0x03, 0xC0, 0x4D, 0x54, 0x72, 0x6B, 0, 0,
        0, 0, 0, 0xFF, 0x51, 3, 0x07, 0xA1, 0x20];

    private static ReadOnlySpan<byte> EndOfTrack => [0, 0xFF, 0x2F, 0];

    public static MidiTrack Of(IEnumerable<Note> notes)
    {
        var track = new MidiTrack(channel: 1);
        foreach (Note note in notes)
        {
            track.Add(note.Onset, note.Pitch, note.Velocity);
            track.Add(note.Offset, note.Pitch, 0);
        }

        return track;
    }

    /// <summary>A note-on, or with velocity 0 a note-off. Each pitch's events must come in their order.</summary>
    public void Add(double seconds, int pitch, int velocity)
    {
        uint tick = lastTicks[pitch] = Math.Max((uint)Math.Round(seconds * TicksPerSecond), lastTicks[pitch] + (velocity == 0 ? 1u : 0));
        down[pitch] = velocity > 0;
        int position = events.Count;
        while (position > 0 && events[position - 1].Tick > tick)
        {
            position--;
        }

        events.Insert(position, (tick, (byte)pitch, (byte)velocity));
    }

    /// <summary>Notes that are still down end with the track.</summary>
    public void Write(Stream stream)
    {
        bytes.Clear();
        bytes.AddRange(Start);
        uint now = 0;
        foreach ((uint tick, byte pitch, byte velocity) in events)
        {
            Append(tick - now, pitch, velocity);
            now = tick;
        }

        for (uint pitch = 0, wait = TicksPerSecond / 10; pitch < down.Length; pitch++)
        {
            if (down[pitch])
            {
                Append(wait, (byte)pitch, 0);
                wait = 0;
            }
        }

        bytes.AddRange(EndOfTrack);
        Span<byte> file = CollectionsMarshal.AsSpan(bytes);
        BinaryPrimitives.WriteInt32BigEndian(file[LengthPosition..], file.Length - LengthPosition - sizeof(int));
        stream.Write(file);
    }

    private void Append(uint ticks, byte pitch, byte velocity)
    {
        // A pause is at most four groups of seven bits, which is 38 hours.
        ticks = Math.Min(ticks, (1 << 28) - 1);
        for (int shift = 21; shift > 0; shift -= 7)
        {
            if (ticks >> shift != 0)
            {
                bytes.Add((byte)(0x80 | (ticks >> shift)));
            }
        }

        ReadOnlySpan<byte> rest =
            [(byte)(ticks & 0x7F), (byte)((velocity > 0 ? 0x90 : 0x80) | (channel - 1)), pitch, velocity > 0 ? velocity : (byte)64];
        bytes.AddRange(rest);
    }
}
