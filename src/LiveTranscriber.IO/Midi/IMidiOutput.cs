namespace LiveTranscriber.IO.Midi;

/// <summary>An open MIDI port. Sending never throws: a port that fails says so through <see cref="IsLost"/>.</summary>
internal interface IMidiOutput : IDisposable
{
    string Name { get; }

    bool IsLost { get; }

    void Send(byte status, byte first, byte second);

    /// <summary>Opens the same port on the same system anew, or throws.</summary>
    IMidiOutput Reopen();
}

/// <summary>A port that can be sent to.</summary>
internal sealed record MidiDestination(string Name, string System);

/// <summary>Opens MIDI ports with whatever the operating system has.</summary>
internal static class MidiPorts
{
    public const string DefaultName = "live-transcriber";

    /// <summary>The MIDI systems that work here, and their ports.</summary>
    public static (List<string> Systems, List<MidiDestination> Destinations) List() =>
        OperatingSystem.IsWindows() ? (["WinMM"], WindowsMidiOutput.Destinations()) : RtMidiOutput.List();

    /// <param name="name">The virtual port's name.</param>
    /// <param name="destination">Part of the name of an existing port to send to, in place of a virtual one.</param>
    /// <param name="preferJack">Where the audio comes from JACK, the programs that want the notes are there too.</param>
    public static IMidiOutput Open(string name, string? destination, bool preferJack) =>
        OperatingSystem.IsWindows() ? WindowsMidiOutput.Open(name, destination) : RtMidiOutput.Open(name, destination, preferJack);
}
