using System.Runtime.InteropServices;
using LiveTranscriber.IO.Native;

namespace LiveTranscriber.Tests.IO;

/// <summary>The C compiler checks what the bindings assume against the libraries' own headers.</summary>
public sealed class BindingTests : Scratch
{
    [Fact]
    public void Structs_and_constants_match_the_headers()
    {
        string[] claims =
        [
            .. Layout<PortAudio.DeviceInfo>("PaDeviceInfo"),
            .. Layout<PortAudio.HostApiInfo>("PaHostApiInfo"),
            .. Layout<PortAudio.StreamParameters>("PaStreamParameters"),
            .. Layout<PortAudio.StreamInfo>("PaStreamInfo"),
            .. Layout<RtMidi.Wrapper>("struct RtMidiWrapper"),
            $"paInputOverflow == {PortAudio.InputOverflow} && paJACK == {PortAudio.JackHost} && paFloat32 == {PortAudio.Float32}",
            $"sizeof(PaStreamCallbackFlags) == {Marshal.SizeOf<CULong>()} && sizeof(PaStreamFlags) == {Marshal.SizeOf<CULong>()}",
            $"RTMIDI_API_MACOSX_CORE == {(int)MidiSystem.CoreMidi} && RTMIDI_API_LINUX_ALSA == {(int)MidiSystem.Alsa} && RTMIDI_API_UNIX_JACK == {(int)MidiSystem.Jack}",
            "__builtin_types_compatible_p(__typeof__(rtmidi_get_port_name), int(RtMidiPtr, unsigned, char*, int*))",
            $"JackNoStartServer == {JackWatch.NoStartServer} && SCHED_FIFO == {Libc.FifoScheduling} && EAGAIN == {Libc.WouldBlock} && EINTR == {Libc.Interrupted}",
            "sizeof(sem_t) <= 128 && sizeof(struct sched_param) <= 64",
        ];
        string[] headers = ["errno.h", "sched.h", "semaphore.h", "stddef.h", "jack/jack.h", "portaudio.h", "rtmidi/rtmidi_c.h"];
        Child.Succeed("gcc", "-fsyntax-only", Write("claims.c", string.Join('\n', [
            .. headers.Select(header => $"#include <{header}>"), .. claims.Select(claim => $"_Static_assert({claim}, \"{claim}\");")])));
    }

    private static IEnumerable<string> Layout<T>(string cType) => typeof(T).GetFields()
        .Select(field =>
        {
            string name = field.Name switch { "Pointer" => "ptr", "Message" => "msg", _ => char.ToLowerInvariant(field.Name[0]) + field.Name[1..] };
            return $"offsetof({cType}, {name}) == {Marshal.OffsetOf<T>(field.Name)} && sizeof((({cType}*)0)->{name}) == {Marshal.SizeOf(field.FieldType)}";
        })
        .Append($"sizeof({cType}) == {Marshal.SizeOf<T>()}");
}
