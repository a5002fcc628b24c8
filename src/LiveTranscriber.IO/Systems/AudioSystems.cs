using LiveTranscriber.IO.Systems.Alsa;
using LiveTranscriber.IO.Systems.Jack;
using LiveTranscriber.IO.Systems.MacOS;
using LiveTranscriber.IO.Systems.PipeWire;
using LiveTranscriber.IO.Systems.Windows;

namespace LiveTranscriber.IO.Systems;

/// <summary>The systems that this machine may have. Only <see cref="AudioInputs"/> and <see cref="MidiPorts"/> choose among them.</summary>
internal static class AudioSystems
{
    public static PipeWireSystem PipeWireServer { get; } = new();

    public static JackSystem JackServer { get; } = new();

    /// <summary>The operating system's own.</summary>
    public static IAudioSystem BuiltIn { get; } =
        OperatingSystem.IsWindows() ? new WindowsSystem() : OperatingSystem.IsMacOS() ? new MacSystem() : new AlsaSystem();

    public static IAudioSystem[] Servers { get; } = OperatingSystem.IsWindows() ? [] : [PipeWireServer, JackServer];
}
