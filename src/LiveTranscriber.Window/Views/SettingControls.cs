using System.Text.Json.Nodes;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Input;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;

namespace LiveTranscriber.Window.Views;

/// <summary>Controls that each show one of the engine's settings, whoever changes it, and change it.</summary>
internal static class SettingControls
{
    /// <summary>Shows the settings now, and after each change.</summary>
    public static void Follow(this Engine engine, Action show)
    {
        engine.SettingsChanged += show;
        show();
    }

    public static ToggleSwitch Switch(string name) => new ToggleSwitch { OnContent = null, OffContent = null, Width = 40 }.Named(name);

    public static T Toggle<T>(this Engine engine, string setting, T button)
        where T : ToggleButton
    {
        engine.Follow(() => button.IsChecked = engine[setting].IsTrue());
        button.IsCheckedChanged += (_, _) =>
        {
            if (button.IsChecked != engine[setting].IsTrue())
            {
                engine.Set(setting, button.IsChecked == true);
            }
        };
        return button;
    }

    /// <summary>A double click puts it back to its usual value.</summary>
    public static Slider Slider(this Engine engine, string setting, string name, double min, double max, double step, double usual)
    {
        var slider = new Slider
        {
            Minimum = min,
            Maximum = max,
            TickFrequency = step,
            SmallChange = step,
            LargeChange = step * 2,
            IsSnapToTickEnabled = true,
        };
        double Current() => engine[setting].AsNumber() ?? usual;
        engine.Follow(() => slider.Value = Current());
        slider.ValueChanged += (_, _) =>
        {
            if (Math.Abs(slider.Value - Current()) > step / 100)
            {
                engine.Set(setting, Math.Round(slider.Value, 3));
            }
        };
        slider.DoubleTapped += (_, _) => slider.Value = usual;
        return slider.Named(name);
    }

    public static ComboBox List(this Engine engine, string setting, string name, IEnumerable<(JsonNode? Value, string Label)> offered)
    {
        // Values are compared as JSON, since a setting may be a word, a number or null.
        static string Json(JsonNode? value) => value?.ToJsonString() ?? "null";
        (string, string)[] items = [.. offered.Select(offer => (Json(offer.Value), offer.Label))];
        var choice = new Choice<string>(name, json => engine.Set(setting, JsonNode.Parse(json)));
        engine.Follow(() => choice.Show(items, Json(engine[setting]), engine[setting]?.ToString() ?? ""));
        return choice.Box;
    }

    public static Control Segments(
        this Engine engine, string setting, string name, params (string Value, string Label, string Hint)[] offered)
    {
        StackPanel row = Parts.Row(0);
        foreach ((string value, string label, string hint) in offered)
        {
            RadioButton button = new RadioButton { Content = Parts.Text(label) }.Styled("plain").Named($"{name}: {label}").Hinted(hint);
            engine.Follow(() => button.IsChecked = engine[setting].AsText() == value);
            button.IsCheckedChanged += (_, _) =>
            {
                if (button.IsChecked == true && engine[setting].AsText() != value)
                {
                    engine.Set(setting, value);
                }
            };
            row.Children.Add(button);
        }

        return new Border { Child = row, Background = Palette.Stage, CornerRadius = new CornerRadius(6), Padding = new Thickness(3) };
    }

    /// <summary>A box whose text counts once Enter is pressed or the focus leaves. Escape puts back what it was.</summary>
    public static TextBox Entry(string name, Func<string> current, Action<string> commit)
    {
        TextBox box = new TextBox { Text = current() }.Named(name);

        // Enter may be followed by a loss of focus before the change has been made.
        bool isEdited = false;
        box.PropertyChanged += (_, change) => isEdited |= change.Property == TextBox.TextProperty;
        void Commit()
        {
            bool isNew = isEdited && box.Text != current();
            isEdited = false;
            if (isNew)
            {
                commit(box.Text ?? "");
            }
        }

        box.LostFocus += (_, _) => Commit();
        box.KeyDown += (_, e) =>
        {
            if (e.Key == Key.Enter)
            {
                Commit();
            }
            else if (e.Key == Key.Escape && box.Text != current())
            {
                box.Text = current();
                e.Handled = true;
            }
        };
        return box;
    }
}
