using System.Runtime.InteropServices;
using System.Text;

namespace LiveTranscriber.IO.Native;

/// <summary>
/// An idle JACK client that learns when its server has gone. Neither PortAudio nor RtMidi says so, and both must be left
/// alone afterwards: PortAudio aborts or waits ten minutes when closed, and libjack frees every old client as soon as a
/// new one is opened.
/// </summary>
internal sealed unsafe class JackWatch : IDisposable
{
    public const int NoStartServer = 1;

    private static readonly nint Library = SystemLibrary.Jack.TryLoad();

    private readonly nint client;
    private readonly nint portByName = Function("jack_port_by_name");

    /// <summary>Never freed, since libjack may write to it at any time until the process ends.</summary>
    private readonly int* gone = (int*)NativeMemory.AllocZeroed(sizeof(int));
    private bool closed;

    private JackWatch(nint client)
    {
        this.client = client;
        ((delegate* unmanaged<nint, delegate* unmanaged<int*, void>, int*, void>)Function("jack_on_shutdown"))(client, &OnShutdown, gone);
    }

    public bool IsGone => Volatile.Read(ref *gone) != 0;

    /// <summary>Null where no server runs.</summary>
    public static JackWatch? TryOpen()
    {
        if (Library == 0)
        {
            return null;
        }

        Silence();
        fixed (byte* name = "transcriber-watch\0"u8)
        {
            // The function is variadic, but takes nothing more with these options.
            nint client = ((delegate* unmanaged<byte*, int, int*, nint>)Function("jack_client_open"))(name, NoStartServer, null);
            return client == 0 ? null : new JackWatch(client);
        }
    }

    /// <summary>Also replaces PortAudio's handler, which would dangle once PortAudio is unloaded.</summary>
    public static void Silence()
    {
        if (Library != 0)
        {
            ((delegate* unmanaged<nint, void>)Function("jack_set_error_function"))(Libc.DoNothing);
            ((delegate* unmanaged<nint, void>)Function("jack_set_info_function"))(Libc.DoNothing);
        }
    }

    /// <summary>The name of one of a client's ports, or null.</summary>
    public byte[]? FirstPortOf(string clientName)
    {
        byte** ports = IsGone
            ? null
            : ((delegate* unmanaged<nint, byte*, byte*, CULong, byte**>)Function("jack_get_ports"))(client, null, null, default);
        if (ports is null)
        {
            return null;
        }

        string? found = null;
        for (byte** port = ports; *port is not null && found is null; port++)
        {
            string name = Marshal.PtrToStringUTF8((nint)(*port))!;
            found = name.StartsWith(clientName + ':', StringComparison.Ordinal) ? name : null;
        }

        ((delegate* unmanaged<void*, void>)Function("jack_free"))(ports);
        return found is null ? null : Encoding.UTF8.GetBytes(found + '\0');
    }

    /// <summary>Whether a port from <see cref="FirstPortOf"/> is still there. It allocates nothing.</summary>
    public bool Exists(byte[] port)
    {
        fixed (byte* name = port)
        {
            return !IsGone && ((delegate* unmanaged<nint, byte*, nint>)portByName)(client, name) != 0;
        }
    }

    public void Dispose()
    {
        if (!closed && !IsGone)
        {
            ((delegate* unmanaged<nint, int>)Function("jack_client_close"))(client);
        }

        closed = true;
    }

    private static nint Function(string name) => SystemLibrary.Jack.Function(Library, name);

    [UnmanagedCallersOnly]
    private static void OnShutdown(int* flag) => Volatile.Write(ref *flag, 1);
}
