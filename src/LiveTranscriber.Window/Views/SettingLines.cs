using System.Text.Json.Nodes;
using Avalonia.Controls;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>The settings that the desktop and the plugin's editor both show, with their words.</summary>
internal static class SettingLines
{
    private static readonly int[] Tunings = [392, 415, 430, 432, 435, 438, 440, 441, 442, 443, 444, 446, 466];

    public static Grid Line(string label, Control control, string? hint = null) =>
        Columns("104,*", 8, Text(label), hint is null ? control : control.Hinted(hint));

    public static (JsonNode?, string) Offer(JsonNode? value, string label) => (value, label);

    public static IEnumerable<(JsonNode?, string)> Numbers(IEnumerable<int> numbers, Func<int, string> label) =>
        numbers.Select(number => Offer(number, label(number)));

    public static Grid ListLine(this Engine engine, string setting, string label, string hint, IEnumerable<(JsonNode?, string)> offered) =>
        Line(label, engine.List(setting, label, offered), hint);

    public static Control Mode(this Engine engine) => engine.Segments(
        "mode",
        "Mode",
        ("fast", "Fast", "The least delay, with more false notes."),
        ("balanced", "Balanced", "Nearly as quick as Fast, and nearly as sure as Accurate."),
        ("accurate", "Accurate", "The fewest mistakes, with about 40 ms more delay."));

    public static Control Sensitivity(this Engine engine) => engine.Slider("sensitivity", "Sensitivity", 0, 1, 0.05, usual: 0.5)
        .Hinted("Higher finds more soft notes, and more false ones. A double click resets it.");

    public static Control Pedal(this Engine engine) => engine.Toggle("pedal", SettingControls.Switch("Pedal"))
        .Hinted("Send the sustain pedal, and end each note when its key comes up. Otherwise a note lasts as long as it sounds.");

    public static Grid TuningLine(this Engine engine) => engine.ListLine(
        "tuning", "Tuning", "The piano's A4. Automatic follows it.",
        [Offer(null, "Automatic"), .. Numbers(Tunings, hertz => $"{hertz} Hz")]);

    public static Grid SoftestLine(this Engine engine)
    {
        TextBlock softest = Text(style: "dim");
        softest.TextAlignment = Avalonia.Media.TextAlignment.Right;
        Slider slider = engine.Slider("min_velocity", "Softest note", 1, 127, 1, usual: 1);
        engine.Follow(() => softest.Text = $"{engine["min_velocity"]}");
        return Line("Softest note", Columns("*,26", 2, slider, softest), "Notes of a lower velocity are left out.");
    }

    /// <summary>It shows only while there is one.</summary>
    public static Grid SoundCheckLine(this Engine engine)
    {
        Button forget = Button("Forget it", () => engine.Set("soundcheck", null)).Named("Forget the sound check");
        Grid line = Line("Sound check", forget, "Go back to finding the tuning and the dynamics from your playing.");
        engine.Follow(() => line.IsVisible = engine["soundcheck"] is not null);
        return line;
    }

    public static Control[] MappingLines(this Engine engine, int mostSemitones, IEnumerable<int> fixedVelocities)
    {
        IEnumerable<int> pitches = Enumerable.Range(Keyboard.LowestPitch, Keyboard.Keys);
        IEnumerable<int> semitones = Enumerable.Range(-mostSemitones, (2 * mostSemitones) + 1);
        return
        [
            engine.ListLine(
                "channel", "MIDI channel", "The channel of every note.", Numbers(Enumerable.Range(1, 16), number => $"{number}")),
            engine.ListLine("transpose", "Transpose", "In semitones.", Numbers(semitones, steps => $"{steps:+0;−0;None}")),
            engine.ListLine("lowest_key", "Lowest key", "Lower keys are not sent. Middle C is C4.", Numbers(pitches, Keyboard.Name)),
            engine.ListLine("highest_key", "Highest key", "Higher keys are not sent. Middle C is C4.", Numbers(pitches, Keyboard.Name)),
            engine.ListLine(
                "velocity_curve",
                "Touch",
                "A light touch sends higher velocities, and a heavy one lower.",
                [Offer("soft", "Light"), Offer("linear", "As played"), Offer("hard", "Heavy"),
                    .. Numbers(fixedVelocities, level => $"Always {level}")]),
        ];
    }
}
