using System.Xml.Linq;

namespace LiveTranscriber.Plugin.Tests.Hosted;

/// <summary>Ardour, with no screen and no sound card, records the plugin's notes from the demo on a MIDI track.</summary>
public sealed class ArdourTests : Scratch
{
    private const int Rate = 48_000, Seconds = 8;
    private const string Programs = "/usr/lib/ardour7";

    [Fact]
    public void Live_notes_are_recorded_where_the_engine_became_sure_of_them()
    {
        List<Note> recorded = Record(saved: [], changed: []);
        List<Note> expected = Listening.Notes(Audio.Piece(Rate, Seconds), Rate).ConvertAll(note => note with { Onset = note.Emitted });

        // Ardour fades the audio in and out, so it is not quite the engine's.
        Assert.InRange(Listening.F1(expected, recorded, 0.001), 90, 100);
    }

    [Fact]
    public void Saved_settings_come_back_and_aligned_notes_are_recorded_where_they_were_played() => Listening.AssertDemo(
        Record(saved: [(ParameterId.Timing, 1), (ParameterId.Transposition, 12)], changed: [])
            .Select(note => note with { Pitch = note.Pitch - 12 }),
        Seconds,
        toleranceSeconds: 0.02);

    [Fact]
    public void Ardour_takes_the_latency_when_the_timing_is_changed_in_an_open_project() =>
        Listening.AssertDemo(Record(saved: [], changed: [(ParameterId.Timing, 1)]), Seconds, toleranceSeconds: 0.02);

    [Fact]
    public void A_preset_with_another_timing_loads_and_its_latency_is_taken()
    {
        // A VST 3 preset: a header with the class and where the list is, the component's state, and the list.
        var values = new ParameterValues();
        values.Set((uint)ParameterId.Timing, 1);
        byte[] state = ParameterTests.Save(values);
        const long headerBytes = 48;
        Write(".vst3/presets/LiveTranscriber/LiveTranscriber/Aligned.vstpreset",
        [
            .. "VST3"u8, 1, 0, 0, 0, .. "C2610CCB0AE0410F8C10191A62406311"u8, .. BitConverter.GetBytes(headerBytes + state.Length), .. state,
            .. "List"u8, 1, 0, 0, 0, .. "Comp"u8, .. BitConverter.GetBytes(headerBytes), .. BitConverter.GetBytes(state.LongLength),
        ]);
        Listening.AssertDemo(Record(saved: [], changed: [], "preset"), Seconds, toleranceSeconds: 0.02);
    }

    private List<Note> Record((ParameterId Id, int Value)[] saved, (ParameterId Id, int Value)[] changed, string step = "record")
    {
        // With this address it does not ask for announcements, and a busy machine must not end the take.
        Write(".config/ardour7/config", """
            <Ardour><Config>
              <Option name="pingback-url" value="none"/>
              <Option name="stop-recording-on-xrun" value="0"/>
            </Config></Ardour>
            """);
        string bundle = Directory.CreateSymbolicLink(At(".vst3/LiveTranscriber.vst3"), TestHost.Bundle).FullName;
        Run($"{Programs}/ardour-vst3-scanner", bundle);

        // Without a screen Ardour scans nothing itself, and it distrusts a scan from the second in which the plugin was built.
        File.SetLastWriteTime(Directory.GetFiles(At(".cache"), "*.v3i", SearchOption.AllDirectories).Single(), DateTime.Now.AddMinutes(1));
        RunStep("prepare", saved);
        AddAudio();
        RunStep(step, changed);
        return Listening.ReadMidi(Directory.GetFiles(At("take/interchange/take/midifiles")).MaxBy(file => new FileInfo(file).Length));
    }

    /// <summary>Ardour's scripts cannot import audio, so it is written into the project's file.</summary>
    private void AddAudio()
    {
        float[] piece = Audio.Piece(Rate, Seconds);
        using (var wav = new NAudio.Wave.WaveFileWriter(
            At("take/interchange/take/audiofiles/piano.wav"), NAudio.Wave.WaveFormat.CreateIeeeFloatWaveFormat(Rate, 1)))
        {
            wav.WriteSamples(piece, 0, piece.Length);
        }

        var project = XElement.Load(At("take/take.ardour"));
        project.Element("Sources").Add(XElement.Parse("""<Source id="1" name="piano.wav" type="audio" channel="0" flags=""/>"""));
        project.Element("Regions").Add(XElement.Parse($"""
            <Region id="2" name="piano" type="audio" channels="1" start="0" length="{piece.Length}" source-0="1" master-source-0="1"/>
            """));
        project.Save(At("take/take.ardour"));
    }

    private void RunStep(string step, (ParameterId Id, int Value)[] settings) => Run("ardour7-lua",
    [
        Repository.File("tests/LiveTranscriber.Plugin.Tests/Hosted/ardour.lua"), step, At("take"),
        .. settings.SelectMany(setting => new[] { $"{(int)setting.Id}", $"{setting.Value}" }),
    ]);

    private void Run(string program, params string[] arguments) => Child.Run(program, arguments, new()
    {
        ["HOME"] = Folder,
        ["XDG_CONFIG_HOME"] = At(".config"),
        ["XDG_CACHE_HOME"] = At(".cache"),
        ["LD_LIBRARY_PATH"] = Programs,
    }).Succeeded();
}
