using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Layout;
using Avalonia.Threading;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>Problems, which stay while they last; failures, which stay until they are dismissed; and notices, which pass.</summary>
internal sealed class Banners : Decorator
{
    private const int MaxFailures = 3, MaxNotices = 2;

    private readonly Engine engine;
    private readonly Func<Problem, Control?> remedyOf;
    private readonly StackPanel problems = Column(0), failures = Column(0), notices = Column(0);

    /// <param name="remedyOf">A button that mends a problem, if there is one.</param>
    public Banners(Engine engine, Func<Problem, Control?> remedyOf)
    {
        this.engine = engine;
        this.remedyOf = remedyOf;
        Child = Column(0, problems, failures, notices);
        MaxWidth = 720;
        this.Placed(HorizontalAlignment.Stretch, VerticalAlignment.Top, new Thickness(16, 0));
        engine.ProblemsChanged += ShowProblems;
        engine.Noticed += Notice;
    }

    public void Fail(string what, string why) => Add(failures, MaxFailures, dismiss => Warning(what, why, dismiss));

    private static Border Warning(string message, string remedy, Control? button)
    {
        TextBlock advice = Paragraph(remedy);
        advice.Opacity = 0.8;
        advice.IsVisible = remedy != "";
        Border banner = Banner(
            Icons.Draw(Icons.Warning, Palette.Warning), Column(3, Announced(Paragraph(message, "strong")), advice), button);
        banner.Background = Palette.WarningCard;
        banner.BorderBrush = Palette.WarningLine;
        return banner;
    }

    private static Border Banner(Control icon, Control words, Control? button)
    {
        words.Margin = new Thickness(0, 5);
        Border banner = Card(Columns("Auto,*,Auto", 12, icon, words.Middle(), button ?? new Panel()), new Thickness(14, 5, 8, 5));
        banner.Margin = new Thickness(0, 0, 0, 8);
        return banner;
    }

    private static TextBlock Announced(TextBlock text)
    {
        AutomationProperties.SetLiveSetting(text, AutomationLiveSetting.Polite);
        return text;
    }

    private static Border Add(StackPanel list, int limit, Func<Button, Border> make)
    {
        Border? banner = null;
        banner = make(IconButton("Dismiss", Icons.Close, () => list.Children.Remove(banner!)));
        list.Children.Add(banner);
        list.Children.RemoveRange(0, Math.Max(0, list.Children.Count - limit));
        return banner;
    }

    private void ShowProblems()
    {
        problems.Children.Clear();
        problems.Children.AddRange(engine.Problems.Select(problem => Warning(problem.Message, problem.Remedy, remedyOf(problem))));
    }

    private void Notice(string message)
    {
        notices.Children.RemoveAll([.. notices.Children.Where(shown => message.Equals(shown.Tag))]);
        Border banner = Add(
            notices, MaxNotices, dismiss => Banner(Icons.Draw(Icons.Information, Palette.Dim), Announced(Paragraph(message)), dismiss));
        banner.Tag = message;

        // Long enough to look up from the keys and read it.
        DispatcherTimer.RunOnce(() => notices.Children.Remove(banner), TimeSpan.FromSeconds(5 + (message.Length / 15.0)));
    }
}
