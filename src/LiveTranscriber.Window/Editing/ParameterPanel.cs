using Avalonia;
using Avalonia.Controls;
using Avalonia.Layout;
using LiveTranscriber.Playing;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Views;
using static LiveTranscriber.Window.Look.Parts;
using static LiveTranscriber.Window.Views.SettingLines;

namespace LiveTranscriber.Window.Editing;

/// <summary>Every parameter of the plugin, in the order in which sound passes.</summary>
internal sealed class ParameterPanel : Decorator
{
    public ParameterPanel(Engine engine)
    {
        StackPanel hearing = Column(
            4,
            Caption("Hearing"),
            engine.Mode().Placed(HorizontalAlignment.Left, VerticalAlignment.Center),
            Line("Sensitivity", engine.Sensitivity()),
            engine.SoftestLine(),
            engine.TuningLine(),
            engine.ListLine(
                "input_channel", "Input", "The side that the microphone is on.", [Offer(null, "Both sides"), Offer(1, "Left"), Offer(2, "Right")]),
            engine.SoundCheckLine());
        StackPanel sending = Column(4, [Caption("Notes"), .. engine.MappingLines(NoteMapping.MaxTransposeSemitones, Enumerable.Range(1, 127))]);
        StackPanel switches = Row(
            0,
            Switch("Pedal", engine.Pedal()),
            Switch("Aligned", engine.Toggle("aligned", SettingControls.Switch("Aligned timing")).Hinted(
                "On, for recording: the DAW puts notes where they were played, and all sounds 150 ms later. Off, for playing: no wait.")),
            Switch("Pass audio", engine.Toggle("pass_audio", SettingControls.Switch("Pass audio")).Hinted(
                "Turn it off to keep the microphone out of the speakers. Muting the track may silence the notes too.")));
        StackPanel sections = Column(14, hearing, sending, switches);
        sections.Margin = new Thickness(18, 14, 18, 10);
        Child = new ScrollViewer { Content = sections, AllowAutoHide = true };
    }

    private static StackPanel Switch(string label, Control control)
    {
        StackPanel field = Column(2, Caption(label), control.Placed(HorizontalAlignment.Left, VerticalAlignment.Center));
        field.Width = 85;
        return field;
    }
}
