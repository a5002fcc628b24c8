using Avalonia;
using Avalonia.Controls;
using Avalonia.LogicalTree;
using Avalonia.Media;
using LiveTranscriber.Window.Drawing;
using LiveTranscriber.Window.Look;
using LiveTranscriber.Window.Protocol;
using LiveTranscriber.Window.Takes;
using static LiveTranscriber.Window.Look.Parts;

namespace LiveTranscriber.Window.Views;

/// <summary>One take in the list. Only a row in sight exists, and only it reads its file, off the UI thread.</summary>
internal sealed class TakeRow : Border
{
    private readonly Engine engine;
    private readonly Thumbnail thumbnail = new() { Width = 58, Height = 38 };
    private readonly TextBlock name = Text(), detail = Text(style: "dim");
    private int shownNotes;

    public TakeRow(Engine engine)
    {
        this.engine = engine;
        Background = Brushes.Transparent;
        Padding = new Thickness(8, 7);
        Child = Columns("Auto,*", 11, thumbnail, Column(2, name, detail).Middle());
        FileDrag.Offer(this, () => (DataContext as TakeEntry)?.Path);
    }

    protected override void OnAttachedToLogicalTree(LogicalTreeAttachmentEventArgs e)
    {
        base.OnAttachedToLogicalTree(e);
        engine.TakeChanged += Follow;
    }

    protected override void OnDetachedFromLogicalTree(LogicalTreeAttachmentEventArgs e)
    {
        base.OnDetachedFromLogicalTree(e);
        engine.TakeChanged -= Follow;
    }

    protected override void OnDataContextChanged(EventArgs e)
    {
        base.OnDataContextChanged(e);
        if (DataContext is TakeEntry entry)
        {
            name.Text = entry.Name;
            detail.Text = Words.Day(entry.Modified);
            detail.Foreground = Palette.Dim;
            thumbnail.Show(null);
            Load(entry);
        }
    }

    private void Follow(string path)
    {
        if (DataContext is not TakeEntry entry || entry.Path != path)
        {
            return;
        }

        // The miniature shows only the opening, so a long take need not be read at each save.
        if (engine.OpenTake is OpenTake open && shownNotes >= Thumbnail.MaxNotes)
        {
            ShowOpen(open);
        }
        else
        {
            Load(entry);
        }
    }

    private void ShowOpen(OpenTake open)
    {
        detail.Text = $"● Keeping · {Words.Clock(open.Seconds)} · {Words.Count(open.Notes, "note")}";
        detail.Foreground = Palette.Danger;
    }

    private async void Load(TakeEntry entry)
    {
        Take? take = null;
        try
        {
            take = await Task.Run(() => Take.Read(entry.Path));
        }
        catch (TranscriberException)
        {
            // Opening it tells why.
        }

        if (!entry.Equals(DataContext))
        {
            return;
        }

        shownNotes = take?.Performance.Presses.Count ?? 0;
        thumbnail.Show(take?.Performance);
        detail.Foreground = Palette.Dim;
        detail.Text = take is null
            ? "Cannot be read"
            : $"{Words.Day(entry.Modified)} · {Words.Clock(take.Seconds)} · {Words.Count(shownNotes, "note")}";
        if (engine.OpenTake?.Path == entry.Path)
        {
            ShowOpen(engine.OpenTake);
        }
    }
}
