using System.Text.Json.Nodes;
using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Layout;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>Guides the player through the sound check. It leaves the keyboard and the meter in sight.</summary>
internal sealed class SoundCheckCard : Decorator
{
    private static readonly (string Name, string Label, string Heading)[] Steps =
        [("a4", "Tuning", "Play the marked key"), ("soft", "Soft", "Your softest"), ("loud", "Loud", "Your loudest")];

    private readonly Engine engine;
    private readonly string? resultPath;
    private readonly ProgressBar[] bars =
        [.. Steps.Select(step => new ProgressBar { Maximum = 1, MinWidth = 0 }.Named($"Sound check: {step.Label}"))];
    private readonly TextBlock heading = Paragraph(style: "title"), advice = Paragraph();
    private readonly TextBlock kept = Paragraph("What was found is in use now, and is remembered.", "dim");
    private readonly Button skip, cancel, again, done;
    private string? step;

    /// <param name="resultPath">Where the engine is to keep what it finds. Null for a plugin, which keeps it in the project.</param>
    public SoundCheckCard(Engine engine, string? resultPath)
    {
        this.engine = engine;
        this.resultPath = resultPath;
        skip = Button("Skip", () => Ask("skip")).Styled("quiet");
        cancel = Button("Cancel", Close).Named("Cancel the sound check");
        again = Button("Check again", Start);
        done = Button("Done", Close).Styled("accent");
        advice.LineHeight = 20;
        AutomationProperties.SetLiveSetting(heading, AutomationLiveSetting.Assertive);
        Grid progress = Columns(
            "*,*,*", 8, [.. Steps.Select((each, index) => Column(7, Caption($"{index + 1}  {each.Label}"), bars[index]))]);
        StackPanel buttons = Row(8, skip, cancel, again, done).Placed(HorizontalAlignment.Right, VerticalAlignment.Bottom);
        Child = Card(Column(18, progress, Column(8, heading, advice, kept), buttons), new Thickness(24, 20));
        Width = 460;
        IsVisible = false;
        this.Placed(HorizontalAlignment.Center, VerticalAlignment.Bottom, new Thickness(0, 0, 0, 40));

        engine.SoundCheckMoved += Show;
        engine.StateChanged += () =>
        {
            if (IsRunning && !engine.IsConnected)
            {
                Show(new SoundCheckStep("failed", 0, "The sound engine stopped."));
            }
        };
    }

    public event Action? Changed;

    public bool AsksForA4 => step == Steps[0].Name;

    private bool IsRunning => Array.Exists(Steps, each => each.Name == step);

    public void Start() => Ask("start");

    public void Close()
    {
        if (IsRunning)
        {
            Ask("cancel");
        }

        step = null;
        IsVisible = false;
        Changed?.Invoke();
    }

    private void Ask(string action) => engine.Do("soundcheck", new JsonObject { ["action"] = action, ["file"] = resultPath });

    private void Show(SoundCheckStep news)
    {
        bool isNewStep = step != news.Name;
        step = news.Name;
        IsVisible = step != "cancelled";
        int index = Array.FindIndex(Steps, each => each.Name == step);
        for (int bar = 0; bar < bars.Length && step != "failed"; bar++)
        {
            bars[bar].Value = index < 0 || bar < index ? 1 : bar == index ? news.Progress : 0;
        }

        heading.Text = index >= 0 ? Steps[index].Heading
            : step != "done" ? "The sound check did not finish"
            : news.Gain is "low" or "high" ? "Nearly there"
            : "You are ready to play";
        advice.Text = news.Message;
        kept.IsVisible = step == "done";
        skip.IsVisible = cancel.IsVisible = IsRunning;
        again.IsVisible = done.IsVisible = !IsRunning;
        if (isNewStep)
        {
            (IsRunning ? cancel : done).Focus();
            Changed?.Invoke();
        }
    }
}
