using Avalonia;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.Layout;
using Avalonia.Media;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Takes;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>Lays out the views, and leads keys and dropped files to them. It needs no window of its own.</summary>
internal sealed class MainView : Decorator
{
    private readonly Engine engine;
    private readonly Library library;
    private readonly FrameClock clock = new();
    private readonly Question question = new();
    private readonly SoundCheckCard soundCheck;
    private readonly LiveView live;
    private readonly Banners banners;
    private readonly TakeList takes;
    private readonly ToggleButton settingsButton;
    private readonly Border side;
    private readonly Panel stage, overRoll;
    private readonly Control dropTarget;

    // Made when first asked for, so that the window opens sooner.
    private TakeView? take;
    private SettingsPanel? settings;

    /// <param name="soundCheckPath">Where the engine is to keep a sound check's result.</param>
    public MainView(Engine engine, Library library, string soundCheckPath)
    {
        this.engine = engine;
        this.library = library;
        soundCheck = new SoundCheckCard(engine, soundCheckPath);
        live = new LiveView(engine, clock, soundCheck);
        banners = new Banners(engine, Remedy);
        takes = new TakeList(engine, library);
        settingsButton = new ToggleButton { Content = Label("Settings", Icons.Settings) }.Styled("plain").Named("Settings");
        Button check = Button("Sound check", CheckSound, Icons.Fork)
            .Hinted("A minute that finds your piano's tuning and your touch, and tests the level.");
        side = Bar(Layers(takes), new Thickness(1, 0, 0, 0), default);
        side.Width = 292;
        overRoll = Layers(banners);
        overRoll.Margin = new Thickness(0, 12, 0, 0);
        stage = Layers(live, overRoll);

        // Without a ground, a file could not be dropped between the notes.
        stage.Background = Brushes.Transparent;
        dropTarget = DropTarget();
        Grid body = Rows(
            "Auto,*,Auto", new Header(engine, clock, check, settingsButton), Columns("*,Auto", 0, stage, side), new ControlStrip(engine));
        Child = Layers(body, dropTarget, question);

        // Coloured fringes show on light text over a dark ground.
        TextOptions.SetTextRenderingMode(this, TextRenderingMode.Antialias);
        void AllowCheck() => check.IsEnabled = engine.State.IsListening && !engine["demo"].IsTrue();
        engine.StateChanged += AllowCheck;
        engine.Follow(AllowCheck);
        settingsButton.IsCheckedChanged += (_, _) => ShowSide();
        takes.Chosen += Open;
        library.Imports.Failed += (name, why) => banners.Fail($"'{name}' gave no take.", why);
        library.Imports.Finished += entry =>
        {
            // Someone who is playing, or working on another take, is not pulled away.
            if (live.IsVisible && live.Notes.Strokes.Count == 0 && !soundCheck.IsVisible)
            {
                Open(entry);
            }
            else
            {
                engine.Say($"'{entry.Name}' is now among your takes.");
            }
        };
    }

    /// <summary>While it is, nothing is drawn.</summary>
    public bool IsHidden
    {
        get => clock.IsHidden;
        set => clock.IsHidden = value;
    }

    protected override void OnAttachedToVisualTree(VisualTreeAttachmentEventArgs e)
    {
        base.OnAttachedToVisualTree(e);

        // With nothing focused, keys reach only the top.
        TopLevel top = TopLevel.GetTopLevel(this)!;
        top.AddHandler(KeyDownEvent, (_, key) => key.Handled = Press(key));
        top.AddHandler(KeyDownEvent, (_, key) => key.Handled = IsForPlaying(key) && Press(key), RoutingStrategies.Tunnel);
    }

    /// <summary>As in any DAW, the space bar plays, whatever was clicked last. It presses only a control that was reached by Tab.</summary>
    private static bool IsForPlaying(KeyEventArgs e) =>
        e is { Key: Key.Space, Source: Control focused } && (focused is ListBoxItem || !focused.Classes.Contains(":focus-visible"));

    private bool Press(KeyEventArgs e)
    {
        bool withCommand = (e.KeyModifiers & (KeyModifiers.Control | KeyModifiers.Meta)) != 0;
        if (e.Key == Key.Escape)
        {
            StepBack();
            return true;
        }

        if (question.IsVisible || e.KeyModifiers.HasFlag(KeyModifiers.Alt) || (e.Source is TextBox or ComboBoxItem && !withCommand))
        {
            return false;
        }

        Action? action = (e.Key, withCommand) switch
        {
            (Key.M, false) => () => engine.Set("mute", !engine["mute"].IsTrue()),
            (Key.P, false) => () => engine.Do("panic"),
            (Key.O, true) => () => Dialogs.OpenRecordings(this, library),
            (Key.OemComma, true) => () => settingsButton.IsChecked = !settingsButton.IsChecked,
            _ => null,
        };
        action?.Invoke();
        return action is not null || (take is { IsVisible: true } && take.Press(e.Key, withCommand));
    }

    private void StepBack()
    {
        if (question.IsVisible)
        {
            question.Answer(isYes: false);
        }
        else if (soundCheck.IsEffectivelyVisible)
        {
            soundCheck.Close();
        }
        else if (settingsButton.IsChecked == true)
        {
            settingsButton.IsChecked = false;
        }
        else
        {
            take?.Close();
        }
    }

    private void CheckSound()
    {
        take?.Close();
        soundCheck.Start();
    }

    private Button? Remedy(Problem problem) => problem.Kind switch
    {
        "take_not_saved" => Button("Choose a folder", () => Dialogs.ChooseFolder(this, library)),
        "no_port" or "no_loopback" => Button("Go on without MIDI", () => engine.Set("midi", false)),
        "input_lost" or "no_input" when engine["input"] is not null =>
            Button("Use the default", () => engine.Set(("input", null), ("input_channel", null))),
        _ => null,
    };

    private void ShowSide()
    {
        if (settings is null)
        {
            settings = new SettingsPanel(engine, library, () => settingsButton.IsChecked = false);
            ((Panel)side.Child!).Children.Add(settings);
        }

        settings.IsVisible = settingsButton.IsChecked == true;
        takes.IsVisible = !settings.IsVisible;
    }

    private void Open(TakeEntry entry)
    {
        if (take is null)
        {
            take = new TakeView(engine, library, clock, question) { IsVisible = false };
            take.Failed += banners.Fail;
            take.Showing += path =>
            {
                take.IsVisible = path is not null;
                live.IsVisible = path is null;
                takes.Select(path);

                // Over the live roll they cover only old notes. A take makes room for them, under its title.
                (banners.Parent as Panel)!.Children.Remove(banners);
                (path is null ? overRoll : take.Headroom).Children.Add(banners);
            };
            stage.Children.Insert(0, take);
        }

        take.Open(entry);
    }

    private Border DropTarget()
    {
        StackPanel words = Column(
            8, Text("Drop it to make a take", "title").Centred(), Text("Audio, video or MIDI. You can go on playing.").Centred());
        Border card = Card(words, new Thickness(48, 36)).Placed(HorizontalAlignment.Center, VerticalAlignment.Center);
        card.BorderBrush = Palette.Accent;
        var target = new Border { Child = card, Background = Palette.Veil, IsVisible = false, IsHitTestVisible = false };
        static bool IsWelcome(DragEventArgs e) => !FileDrag.IsUnderWay && e.DataTransfer.Contains(DataFormat.File);
        void Hover(object? sender, DragEventArgs e)
        {
            target.IsVisible = IsWelcome(e);
            e.DragEffects = IsWelcome(e) ? DragDropEffects.Copy : DragDropEffects.None;
        }

        DragDrop.SetAllowDrop(this, true);
        DragDrop.AddDragEnterHandler(this, Hover);
        DragDrop.AddDragOverHandler(this, Hover);
        DragDrop.AddDragLeaveHandler(this, (_, _) => target.IsVisible = false);
        DragDrop.AddDropHandler(this, (sender, e) =>
        {
            Hover(sender, e);
            target.IsVisible = false;
            if (IsWelcome(e))
            {
                settingsButton.IsChecked = false;
                library.Imports.Add(Dialogs.Paths(e.DataTransfer.TryGetFiles()));
            }
        });
        return target;
    }
}
