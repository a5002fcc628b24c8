using LiveTranscriber.IO.Native;

namespace LiveTranscriber.Cli.Screen;

/// <summary>What the terminal can do.</summary>
internal static class Terminal
{
    /// <summary>Whether a full screen can be drawn. On Windows, asking also turns escape sequences on.</summary>
    public static bool IsInteractive =>
        !Console.IsOutputRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb" && (!OperatingSystem.IsWindows() || EnableEscapes());

    public static bool HasColour => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    /// <summary>80 by 24 where the terminal does not say.</summary>
    public static (int Columns, int Rows) Size
    {
        get
        {
            try
            {
                return (Console.WindowWidth, Console.WindowHeight) is ( > 0, > 0) size ? size : (80, 24);
            }
            catch (IOException)
            {
                return (80, 24);
            }
        }
    }

    private static bool EnableEscapes()
    {
        Console.OutputEncoding = System.Text.Encoding.UTF8;
        nint console = Kernel32.GetStdHandle(Kernel32.StandardOutput);
        return Kernel32.GetConsoleMode(console, out uint mode) && Kernel32.SetConsoleMode(console, mode | Kernel32.VirtualTerminalProcessing);
    }
}
