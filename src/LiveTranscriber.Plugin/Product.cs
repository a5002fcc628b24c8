namespace LiveTranscriber.Plugin;

/// <summary>How the plugin introduces itself in both formats.</summary>
internal static class Product
{
    public const string Name = "LiveTranscriber";
    public const string Description = "Hears an acoustic piano, and sends its notes as they are played.";
    public const string InputName = "Piano", OutputName = "Piano through", NotesName = "Notes", UnusedName = "Unused";

    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);
}
