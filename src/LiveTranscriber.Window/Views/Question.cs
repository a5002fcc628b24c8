using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Layout;
using LiveTranscriber.Window.Look;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>Asks before something is lost. It lies over the views and is no window, so it also works inside another program's.</summary>
internal sealed class Question : Border
{
    private Action? confirmed;
    private IInputElement? focusedBefore;

    public Question()
    {
        Background = Palette.Veil;
        IsVisible = false;
        KeyboardNavigation.SetTabNavigation(this, KeyboardNavigationMode.Cycle);
    }

    public void Ask(string heading, string consequence, string verb, Action confirm)
    {
        confirmed = confirm;
        focusedBefore = TopLevel.GetTopLevel(this)?.FocusManager.GetFocusedElement();
        Button cancel = Button("Cancel", () => Answer(isYes: false));
        AutomationProperties.SetHelpText(cancel, heading);
        StackPanel buttons = Row(8, cancel, Button(verb, () => Answer(isYes: true)).Styled("danger"))
            .Placed(HorizontalAlignment.Right, VerticalAlignment.Bottom, new Thickness(0, 12, 0, 0));
        TextBlock detail = Paragraph(consequence);
        detail.Foreground = Palette.Dim;
        Child = Card(Column(8, Paragraph(heading, "title"), detail, buttons), new Thickness(24, 20))
            .Placed(HorizontalAlignment.Center, VerticalAlignment.Center);
        Child.Width = 440;
        IsVisible = true;
        cancel.Focus(NavigationMethod.Tab);
    }

    public void Answer(bool isYes)
    {
        IsVisible = false;
        Child = null;
        focusedBefore?.Focus();
        if (isYes)
        {
            confirmed?.Invoke();
        }
    }
}
