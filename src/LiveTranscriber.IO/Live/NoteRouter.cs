using LiveTranscriber.IO.Midi;

namespace LiveTranscriber.IO.Live;

/// <summary>
/// The one way out for notes: to the port first, then to the queues. It knows which notes are down, so that any thread
/// can release them whatever became of the worker.
/// </summary>
internal sealed class NoteRouter(NoteMapping mapping)
{
    private const byte NoteOff = 0x80, NoteOn = 0x90, Control = 0xB0, AllNotesOff = 123, ReleaseVelocity = 64;

    /// <summary>Only a port that hangs in a send holds the lock for long, and then nothing more can be sent anyway.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Lock turn = new();
    private readonly bool[] down = new bool[128], downAtPort = new bool[128];
    private IMidiOutput? port;
    private volatile bool muted;

    /// <summary>Who else gets every note. Set before the first one.</summary>
    public NoteQueue[] Queues { get; set; } = [];

    /// <summary>Muting silences the port. The screen and the recording go on.</summary>
    public bool Muted
    {
        get => muted;
        set => Exclusively(() =>
        {
            muted = value;
            ReleaseAtPort();
        });
    }

    /// <summary>Sends to another port, or to none, from now on.</summary>
    public void Connect(IMidiOutput? output) => Exclusively(() =>
    {
        ReleaseAtPort();
        port = output;
    });

    /// <summary>Takes a note at the pitch that was played.</summary>
    public void Send(TimedNote heard)
    {
        if (mapping.Pitch(heard.Pitch) is int pitch)
        {
            lock (turn)
            {
                Pass(heard with { Pitch = pitch, Velocity = mapping.Velocity(heard.Velocity) });
            }
        }
    }

    /// <summary>Ends every note. With <paramref name="panic"/>, it also tells the receiver to end any that it still holds.</summary>
    public void ReleaseAll(double seconds, bool panic = false) => Exclusively(() =>
    {
        for (int pitch = 0; pitch < down.Length; pitch++)
        {
            Pass(new TimedNote(pitch, 0, seconds, seconds));
        }

        if (panic)
        {
            Transmit(Control, AllNotesOff, 0);
        }
    });

    private void Exclusively(Action action)
    {
        if (turn.TryEnter(Patience))
        {
            try
            {
                action();
            }
            finally
            {
                turn.Exit();
            }
        }
    }

    private void Pass(TimedNote note)
    {
        bool on = note.Velocity > 0;
        if (!on && !down[note.Pitch])
        {
            return;
        }

        down[note.Pitch] = on;
        if (on ? !muted : downAtPort[note.Pitch])
        {
            downAtPort[note.Pitch] = on;
            Transmit(on ? NoteOn : NoteOff, note.Pitch, on ? note.Velocity : ReleaseVelocity);
        }

        foreach (NoteQueue queue in Queues)
        {
            queue.Add(note);
        }
    }

    private void ReleaseAtPort()
    {
        for (int pitch; (pitch = Array.IndexOf(downAtPort, true)) >= 0;)
        {
            downAtPort[pitch] = false;
            Transmit(NoteOff, pitch, ReleaseVelocity);
        }
    }

    private void Transmit(int status, int first, int second) =>
        port?.Send((byte)(status | (mapping.Channel - 1)), (byte)first, (byte)second);
}
