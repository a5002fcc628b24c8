using Avalonia;
using Avalonia.Controls;
using Avalonia.Layout;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Takes;
using static LiveTranscriber.Window.Look.Parts;
using static LiveTranscriber.Window.Views.SettingLines;

namespace LiveTranscriber.Window.Views;

/// <summary>The settings that are folded away. They open beside the roll, so that their effect is seen while playing.</summary>
internal sealed class SettingsPanel : Decorator
{
    private static readonly int[] Buffers = [64, 128, 256, 512, 1024, 2048];

    private readonly Engine engine;

    public SettingsPanel(Engine engine, Library library, Action close)
    {
        this.engine = engine;
        StackPanel heading = Row(8, Text("Settings", "strong"), Text($"version {Version()}", "dim"));
        Grid title = Columns("*,Auto", 0, heading, IconButton("Close the settings", Icons.Close, close));
        title.Margin = new Thickness(18, 10, 10, 2);
        StackPanel sections = Column(20, Hearing(), Sending(), Keeping(library));
        sections.Margin = new Thickness(18, 6, 18, 16);
        Child = Rows("Auto,*", title, new ScrollViewer { Content = sections, AllowAutoHide = true });
    }

    private static string? Version() => typeof(SettingsPanel).Assembly.GetName().Version?.ToString(3);

    private StackPanel Hearing() => Column(
        6,
        Caption("Hearing"),
        engine.TuningLine(),
        engine.SoftestLine(),
        engine.ListLine(
            "buffer",
            "Buffer",
            "Smaller is quicker, and larger is safer.",
            [Offer(null, "Automatic"), .. Numbers(Buffers, samples => $"{samples} samples")]),
        engine.SoundCheckLine());

    private StackPanel Sending()
    {
        TextBox port = SettingControls.Entry("Port name", () => engine["port"].AsText() ?? "", name => engine.Set("port", name.Trim()));
        string? shownPort = null;
        engine.Follow(() =>
        {
            // Another setting's change must not wipe what is being typed.
            if (!port.IsFocused || shownPort != engine["port"].AsText())
            {
                port.Text = shownPort = engine["port"].AsText();
            }
        });
        Grid portLine = Line("Port name", port, "What other programs call this one's own port.");
        return Column(6, [Caption("MIDI output"), .. engine.MappingLines(mostSemitones: 24, fixedVelocities: [64, 100, 127]), portLine]);
    }

    private StackPanel Keeping(Library library)
    {
        ToggleSwitch keep = SettingControls.Switch("Keep takes").Placed(HorizontalAlignment.Left, VerticalAlignment.Center);
        keep.IsChecked = library.Keeps;
        keep.IsCheckedChanged += (_, _) =>
        {
            if (library.Keeps != keep.IsChecked)
            {
                library.Keep(keep.IsChecked == true);
            }
        };
        library.KeepingChosen += () => keep.IsChecked = library.Keeps;

        Button folder = Button("Folder of takes", () => Dialogs.ChooseFolder(this, library));
        folder.HorizontalAlignment = HorizontalAlignment.Stretch;
        folder.HorizontalContentAlignment = HorizontalAlignment.Stretch;
        Grid folderLine = Line("Folder", folder);
        void ShowFolder() => folder.Hinted(library.Folder).Content =
            Columns("Auto,*", 7, Icons.Draw(Icons.Folder), Text(Path.GetFileName(Path.TrimEndingDirectorySeparator(library.Folder))));
        library.FolderChosen += ShowFolder;
        ShowFolder();
        return Column(6, Caption("Takes"), Line("Keep takes", keep, "Only notes are kept, and never audio."), folderLine);
    }
}
