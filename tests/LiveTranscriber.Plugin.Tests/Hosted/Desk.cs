using System.Globalization;

namespace LiveTranscriber.Plugin.Tests.Hosted;

/// <summary>A screen with a window manager and a home folder, all of the test's own, and a user's hand on its mouse.</summary>
public abstract class Desk : Scratch
{
    private readonly List<Child> children = [];

    protected Desk()
    {
        Variables["HOME"] = Folder;
        Variables["XDG_CONFIG_HOME"] = At(".config");
        Variables["XDG_CACHE_HOME"] = At(".cache");
        Variables["XDG_DATA_HOME"] = At(".local/share");
        Variables["XDG_RUNTIME_DIR"] = Folder;
        Variables["DBUS_SESSION_BUS_ADDRESS"] = "unix:path=/dev/null/no-such-bus";
        Variables["LIVE_TRANSCRIBER_WINDOW"] = TestHost.Window;
        Child screen = Start("Xvfb", "-displayfd", "1", "-screen", "0", "1920x1200x24", "-nolisten", "tcp", "-noreset");
        Child.Until(() => screen.Lines.Length > 0, () => $"There is no screen:\n{screen.Errors}");
        Variables["DISPLAY"] = ":" + screen.Lines[0];
        Start("openbox");
    }

    protected Dictionary<string, string> Variables { get; } = [];

    public override void Dispose()
    {
        // Servers that are killed leave their sockets behind.
        foreach (Child child in Enumerable.Reverse(children))
        {
            Child.Run("kill", [$"{child.Process.Id}"]);
            child.Process.WaitForExit(TimeSpan.FromSeconds(3));
            child.Dispose();
        }

        base.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private protected Child Start(string program, params string[] arguments)
    {
        children.Add(new Child(program, arguments, Variables, Folder));
        return children[^1];
    }

    private protected Child Run(string program, params string[] arguments) => Child.Run(program, arguments, Variables, Folder);

    /// <summary>Keeps a picture of the screen, if PLUGIN_SCREENSHOTS names a folder.</summary>
    protected void Photograph(string name)
    {
        if (Environment.GetEnvironmentVariable("PLUGIN_SCREENSHOTS") is string folder)
        {
            Run("import", "-window", "root", Path.Combine(folder, name + ".png"));
        }
    }
}
