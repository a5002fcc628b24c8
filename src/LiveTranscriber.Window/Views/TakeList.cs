using Avalonia;
using Avalonia.Collections;
using Avalonia.Controls;
using Avalonia.Controls.Templates;
using Avalonia.Layout;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Takes;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>The takes, newest first, under the recording that is becoming one.</summary>
internal sealed class TakeList : Decorator
{
    private readonly Library library;
    private readonly AvaloniaList<TakeEntry> entries = [];
    private readonly ListBox list;
    private readonly TextBlock count = Text(style: "dim");
    private readonly Control empty;
    private string? selectedPath;
    private bool isShowing;

    public TakeList(Engine engine, Library library)
    {
        this.library = library;
        list = new ListBox
        {
            ItemsSource = entries,
            ItemTemplate = new FuncDataTemplate<TakeEntry>((_, _) => new TakeRow(engine), supportsRecycling: true),
        }.Named("Takes");
        list.SelectionChanged += (_, _) =>
        {
            if (!isShowing && list.SelectedItem is TakeEntry entry)
            {
                selectedPath = entry.Path;
                Chosen?.Invoke(entry);
            }
        };

        Button folder = IconButton("Show the folder of takes", Icons.Folder, async () =>
            engine.Say(await Dialogs.ShowFolder(this, library.Folder) ? null : $"Takes are kept in '{library.Folder}'."));
        Button open = IconButton(
            "Open a recording", Icons.Plus, () =>
                Dialogs.OpenRecordings(this, library), "Turn an audio or video file into a take. (Ctrl+O)");
        Grid title = Columns("*,Auto,Auto", 0, Row(8, Text("Takes", "strong"), count), folder, open);
        title.Margin = new Thickness(18, 10, 10, 6);
        empty = Column(
            6, Text("No takes yet").Centred(), Paragraph("What you play will be here.\nYou can also drop in a recording.", "dim").Centred())
            .Placed(HorizontalAlignment.Center, VerticalAlignment.Center, new Thickness(24, 0, 24, 60));
        Child = Rows("Auto,Auto,Auto,*", title, NotKeeping(), Importing(library.Imports), Layers(list, empty));
        library.Changed += Show;
        Show();
    }

    public event Action<TakeEntry>? Chosen;

    /// <summary>Marks a take as the one in view, now or once it is listed.</summary>
    public void Select(string? path)
    {
        selectedPath = path;
        isShowing = true;
        list.SelectedItem = entries.FirstOrDefault(entry => entry.Path == path);
        isShowing = false;
    }

    private static Border Note(Control content, Thickness padding)
    {
        Border card = Card(content, padding);
        card.Margin = new Thickness(10, 2, 10, 6);
        return card;
    }

    private static Border Importing(Imports imports)
    {
        TextBlock name = Text(), detail = Text(style: "dim");
        ProgressBar bar = new ProgressBar { Maximum = 1, MinWidth = 0, Margin = new Thickness(0, 0, 6, 0) }.Named("Transcription");
        Button cancel = IconButton("Cancel the transcription", Icons.Close, imports.Cancel);
        Border card = Note(Column(8, Columns("*,Auto", 4, Column(2, name, detail), cancel), bar), new Thickness(12, 9, 6, 12));
        void ShowProgress()
        {
            card.IsVisible = imports.Current is not null;
            name.Text = imports.Current;
            detail.Text = $"Transcribing · {imports.Progress * 100:F0} %{(imports.Waiting > 0 ? $" · {imports.Waiting} more" : "")}";
            bar.Value = imports.Progress;
        }

        imports.Changed += ShowProgress;
        ShowProgress();
        return card;
    }

    private Border NotKeeping()
    {
        Button turnOn = Button("Turn on", () => library.Keep(true)).Named("Keep takes again");
        Border card = Note(Columns("*,Auto", 8, Paragraph("What you play is not being kept.", "dim"), turnOn), new Thickness(12, 8, 8, 8));
        card.IsVisible = !library.Keeps;
        library.KeepingChosen += () => card.IsVisible = !library.Keeps;
        return card;
    }

    private void Show()
    {
        // Only the rows that differ are replaced, so that the others keep their place and the focus.
        IReadOnlyList<TakeEntry> wanted = library.Entries;
        int same = entries.Zip(wanted).TakeWhile(pair => pair.First == pair.Second).Count();
        int sameAtEnd = entries.Skip(same).Reverse().Zip(wanted.Skip(same).Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        isShowing = true;
        entries.RemoveRange(same, entries.Count - same - sameAtEnd);
        entries.InsertRange(same, [.. wanted.Skip(same).SkipLast(sameAtEnd)]);
        Select(selectedPath);
        count.Text = entries.Count == 0 ? "" : $"{entries.Count:N0}";
        empty.IsVisible = entries.Count == 0;
    }
}
