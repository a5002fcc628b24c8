using System.Text.Json;
using LiveTranscriber.IO.Commands;
using LiveTranscriber.IO.Live;

namespace LiveTranscriber.Cli.Screen;

/// <summary>A line of JSON for each event, for scripts.</summary>
internal sealed class JsonView : IView
{
    /// <summary>Scripts may act on the notes, so they wait little.</summary>
    public int IntervalMilliseconds => 5;

    public void Show(TimedNote note, OutputBuffer output) => output
        .Text(note.Velocity > 0 ? "{\"event\":\"note_on\"" : "{\"event\":\"note_off\"")
        .Text(",\"time\":").Number(note.Seconds, 4)
        .Text(",\"pitch\":").Number(note.Pitch)
        .Text(",\"name\":\"").Text(PlainView.Names[note.Pitch])
        .Text("\",\"velocity\":").Number(note.Velocity)
        .Text(",\"emitted\":").Number(note.EmittedSeconds, 4)
        .Text("}\n");

    public void ShowPedal(TimedNote pedal, OutputBuffer output) => output
        .Text(pedal.Velocity > 0 ? "{\"event\":\"pedal_down\"" : "{\"event\":\"pedal_up\"")
        .Text(",\"time\":").Number(pedal.Seconds, 4)
        .Text(",\"emitted\":").Number(pedal.EmittedSeconds, 4)
        .Text("}\n");

    public void Tell(Report report, OutputBuffer output)
    {
        if (report.Line is string line)
        {
            string message = JsonEncodedText.Encode(CommandLine.Printable(line)).Value;
            output.Text("{\"event\":\"notice\",\"message\":\"").Text(message).Text("\"}\n");
        }
    }
}
