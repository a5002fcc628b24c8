using System.Runtime.InteropServices;
using System.Text;

namespace LiveTranscriber.IO.Native;

/// <summary>RtMidi's numbers for its MIDI systems, which are the same in versions 5 and 6.</summary>
internal enum MidiSystem
{
    CoreMidi = 1,
    Alsa = 2,
    Jack = 3,
}

/// <summary>One output client of RtMidi's C API. Only one thread may use it at a time.</summary>
internal sealed unsafe class RtMidi : IDisposable
{
    private static readonly Lazy<nint> Library = new(SystemLibrary.RtMidi.Load, LazyThreadSafetyMode.PublicationOnly);

    private readonly Wrapper* wrapper;
    private readonly nint send = Function("rtmidi_out_send_message");

    private RtMidi(Wrapper* wrapper, JackWatch? jack)
    {
        this.wrapper = wrapper;
        Jack = jack;
    }

    /// <summary>The server that a JACK client lives on.</summary>
    public JackWatch? Jack { get; }

    /// <summary>Null where the system is not running or not compiled in.</summary>
    public static RtMidi? TryCreate(MidiSystem system, string clientName)
    {
        nint create = Function("rtmidi_out_create");
        using var quiet = new QuietErrors();

        // Without a server, RtMidi only warns, and then hands JACK a null client.
        JackWatch? jack = system == MidiSystem.Jack ? JackWatch.TryOpen() : null;
        if (system == MidiSystem.Jack && jack is null)
        {
            return null;
        }

        fixed (byte* name = Text(clientName))
        {
            var client = new RtMidi(((delegate* unmanaged<MidiSystem, byte*, Wrapper*>)create)(system, name), jack);

            // Asked for a system that it lacks, RtMidi takes another.
            if (client.wrapper->Ok != 0
                && ((delegate* unmanaged<Wrapper*, MidiSystem>)Function("rtmidi_out_get_current_api"))(client.wrapper) == system)
            {
                return client;
            }

            client.Dispose();
            return null;
        }
    }

    public string[] Destinations()
    {
        string[] names = new string[Math.Max(0, ((delegate* unmanaged<Wrapper*, int>)Function("rtmidi_get_port_count"))(wrapper))];
        const int capacity = 1024;
        byte* text = stackalloc byte[capacity];
        for (int port = 0; port < names.Length; port++)
        {
            int length = capacity;
            *text = 0;
            ((delegate* unmanaged<Wrapper*, int, byte*, int*, int>)Function("rtmidi_get_port_name"))(wrapper, port, text, &length);
            names[port] = Marshal.PtrToStringUTF8((nint)text)!;
        }

        return names;
    }

    /// <summary>Opens a port of its own, connected to one of <see cref="Destinations"/> if one is given.</summary>
    public bool TryOpen(string portName, int? destination)
    {
        using var quiet = new QuietErrors();
        fixed (byte* name = Text(portName))
        {
            if (destination is int port)
            {
                ((delegate* unmanaged<Wrapper*, int, byte*, void>)Function("rtmidi_open_port"))(wrapper, port, name);
            }
            else
            {
                ((delegate* unmanaged<Wrapper*, byte*, void>)Function("rtmidi_open_virtual_port"))(wrapper, name);
            }
        }

        return wrapper->Ok != 0;
    }

    /// <summary>With its server gone, RtMidi would fill its buffer and then spin for ever, so nothing is sent.</summary>
    public bool TrySend(ReadOnlySpan<byte> message)
    {
        fixed (byte* bytes = message)
        {
            return Jack is not { IsGone: true }
                && ((delegate* unmanaged<Wrapper*, byte*, int, int>)send)(wrapper, bytes, message.Length) == 0;
        }
    }

    public void Dispose()
    {
        if (Jack is not { IsGone: true })
        {
            ((delegate* unmanaged<Wrapper*, void>)Function("rtmidi_out_free"))(wrapper);
            Jack?.Dispose();
        }
    }

    private static nint Function(string name) => SystemLibrary.RtMidi.Function(Library.Value, name);

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    /// <summary>As in rtmidi_c.h. The message points into an exception that has been destroyed, so it is never read.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct Wrapper
    {
        public nint Pointer, Data;
        public byte Ok;
        public nint Message;
    }
}
