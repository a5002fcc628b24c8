using System.Text.Json.Nodes;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Layout;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Takes;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>The settings that are folded away. They open beside the roll, so that their effect is seen while playing.</summary>
internal sealed class SettingsPanel : Decorator
{
    private static readonly int[] Tunings = [392, 415, 430, 432, 435, 438, 440, 441, 442, 443, 444, 446, 466];
    private static readonly int[] Buffers = [64, 128, 256, 512, 1024, 2048];

    private readonly Engine engine;

    public SettingsPanel(Engine engine, Library library, Action close)
    {
        this.engine = engine;
        Grid title = Columns("*,Auto", 0, Row(8, Text("Settings", "strong"), Text($"version {Version()}", "dim")), IconButton("Close the settings", Icons.Close, close));
        title.Margin = new Thickness(18, 10, 10, 2);
        StackPanel sections = Column(20, Hearing(), Sending(), Keeping(library));
        sections.Margin = new Thickness(18, 6, 18, 16);
        Child = Rows("Auto,*", title, new ScrollViewer { Content = sections, AllowAutoHide = true });
    }

    private static string? Version() => typeof(SettingsPanel).Assembly.GetName().Version?.ToString(3);

    private static Grid Line(string label, Control control, string? hint = null) => Columns("104,*", 8, Text(label), control.Hinted(hint));

    private static (JsonNode?, string) Offer(JsonNode? value, string label) => (value, label);

    private static IEnumerable<(JsonNode?, string)> Numbers(IEnumerable<int> numbers, Func<int, string> label) =>
        numbers.Select(number => Offer(number, label(number)));

    private Grid ListLine(string setting, string label, string hint, IEnumerable<(JsonNode?, string)> offered) =>
        Line(label, engine.List(setting, label, offered), hint);

    private StackPanel Hearing()
    {
        TextBlock softest = Text(style: "dim");
        softest.TextAlignment = Avalonia.Media.TextAlignment.Right;
        Slider slider = engine.Slider("min_velocity", "Softest note", 1, 127, 1, usual: 1);
        Button forget = Button("Forget it", () => engine.Set("soundcheck", null)).Named("Forget the sound check");
        Grid soundCheck = Line("Sound check", forget, "Go back to finding the tuning and the dynamics from your playing.");
        engine.Follow(() =>
        {
            softest.Text = $"{engine["min_velocity"]}";
            soundCheck.IsVisible = engine["soundcheck"] is not null;
        });
        return Column(
            6,
            Caption("Hearing"),
            ListLine("tuning", "Tuning", "The piano's A4. Automatic follows it.", [Offer(null, "Automatic"), .. Numbers(Tunings, hertz => $"{hertz} Hz")]),
            Line("Softest note", Columns("*,26", 2, slider, softest), "Notes of a lower velocity are left out."),
            ListLine(
                "buffer",
                "Buffer",
                "Smaller is quicker, and larger is safer.",
                [Offer(null, "Automatic"), .. Numbers(Buffers, samples => $"{samples} samples")]),
            soundCheck);
    }

    private StackPanel Sending()
    {
        IEnumerable<int> pitches = Enumerable.Range(Keyboard.LowestPitch, Keyboard.Keys);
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
        return Column(
            6,
            Caption("MIDI output"),
            ListLine("channel", "MIDI channel", "The channel of every note.", Numbers(Enumerable.Range(1, 16), number => $"{number}")),
            ListLine("transpose", "Transpose", "In semitones.", Numbers(Enumerable.Range(-24, 49), steps => $"{steps:+0;−0;None}")),
            ListLine("lowest_key", "Lowest key", "Lower keys are not sent. Middle C is C4.", Numbers(pitches, Keyboard.Name)),
            ListLine("highest_key", "Highest key", "Higher keys are not sent. Middle C is C4.", Numbers(pitches, Keyboard.Name)),
            ListLine(
                "velocity_curve",
                "Touch",
                "A light touch sends higher velocities, and a heavy one lower.",
                [Offer("soft", "Light"), Offer("linear", "As played"), Offer("hard", "Heavy"), .. Numbers([64, 100, 127], level => $"Always {level}")]),
            Line("Port name", port, "What other programs call this one's own port."));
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
