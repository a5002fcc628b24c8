using Avalonia;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>What is one click away, in the order in which sound passes: the input, how it is heard, and the output.</summary>
internal sealed class ControlStrip : Decorator
{
    /// <summary>Below this width the two buttons keep only their icons.</summary>
    private const double RoomyWidth = 1080;

    private readonly Engine engine;
    private readonly Choice<Source> input;
    private readonly Choice<int?> channel;
    private readonly Choice<Destination> output;
    private readonly ToggleButton mute;
    private readonly Button panic;
    private bool? isRoomy;

    public ControlStrip(Engine engine)
    {
        this.engine = engine;
        input = new Choice<Source>("Input", Choose);
        channel = new Choice<int?>("Input channel", number => engine.Set("input_channel", number));
        output = new Choice<Destination>("MIDI output", to => engine.Set(("midi", to.IsOn), ("send_to", to.Name)));
        input.Box.DropDownOpened += (_, _) => engine.Send("devices");
        output.Box.DropDownOpened += (_, _) => engine.Send("devices");
        mute = engine.Toggle("mute", new ToggleButton().Styled("plain").Styled("warning").Named("Mute"))
            .Hinted("Send no notes. Takes are still kept. (M)");
        panic = Button("Panic", () => engine.Do("panic")).Hinted("Release every note and the pedal. (P)");

        Grid fields = Columns(
            "3*,76,Auto,1.7*,Auto,3*,Auto",
            14,
            Field("Input", input.Box),
            Field("Channel", channel.Box),
            Field("Mode", engine.Mode()),
            Field("Sensitivity", engine.Sensitivity()),
            Field("Pedal", engine.Pedal()),
            Field("MIDI output", output.Box),
            Field("", Row(6, mute, panic)));
        fields.MaxWidth = 1400;
        fields.ColumnDefinitions[3].MinWidth = 84;
        Child = Bar(fields, new Thickness(0, 1, 0, 0), new Thickness(16, 11, 16, 14));
        engine.DevicesChanged += Show;
        engine.StateChanged += Show;
        engine.Follow(Show);
    }

    protected override Size MeasureOverride(Size availableSize)
    {
        if (isRoomy != availableSize.Width >= RoomyWidth)
        {
            isRoomy = availableSize.Width >= RoomyWidth;
            mute.Content = isRoomy.Value ? Label("Mute", Icons.Mute) : Icons.Draw(Icons.Mute);
            panic.Content = isRoomy.Value ? Label("Panic", Icons.Panic) : Icons.Draw(Icons.Panic);
        }

        return base.MeasureOverride(availableSize);
    }

    private static Grid Field(string caption, Control control) => Rows("20,32", Caption(caption), control);

    private void Choose(Source source)
    {
        if (source.IsDemo)
        {
            engine.Set("demo", true);
        }
        else if (source.Name == engine["input"].AsText())
        {
            engine.Set("demo", false);
        }
        else
        {
            // Another device may not have the channel that was chosen for this one.
            engine.Set(("demo", false), ("input", source.Name), ("input_channel", null));
        }
    }

    private void Show()
    {
        string? name = engine["input"].AsText();
        bool isDemo = engine["demo"].IsTrue();
        input.Show(
            [
                (new Source(null), "Default microphone"),
                .. engine.Inputs.Select(device => (new Source(device.Name), device.Label)),
                (new Source(null, IsDemo: true), "The demo"),
            ],
            isDemo ? new Source(null, IsDemo: true) : new Source(name),
            Path.IsPathRooted(name) ? Path.GetFileName(name) : name ?? "");

        int? number = (int?)engine["input_channel"].AsNumber();
        int channels = engine.State.Channels > 1 ? engine.State.Channels : 0;
        channel.Show([(null, "Mix"), .. Enumerable.Range(1, channels).Select(each => ((int?)each, $"{each}"))], number, $"{number}");
        channel.Box.IsEnabled = !isDemo && (channels > 0 || number is not null);

        bool isOn = engine["midi"] is null || engine["midi"].IsTrue();
        string? receiver = isOn ? engine["send_to"].AsText() : null;
        output.Show(
            [
                (new Destination(IsOn: true, null), engine["port"].AsText() is string port ? $"Own port: {port}" : "Own port"),
                .. engine.Outputs.Select(device => (new Destination(IsOn: true, device.Name), device.Label)),
                (new Destination(IsOn: false, null), "None"),
            ],
            new Destination(isOn, receiver),
            receiver ?? "");
    }

    private readonly record struct Source(string? Name, bool IsDemo = false);

    private readonly record struct Destination(bool IsOn, string? Name);
}
