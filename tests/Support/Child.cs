using System.Collections.Concurrent;
using System.Diagnostics;

namespace LiveTranscriber.Testing;

/// <summary>A program under test, or one that serves as an oracle.</summary>
internal sealed class Child : IDisposable
{
    private readonly ConcurrentQueue<string> output = new(), errors = new();

    public Child(
        string program, string[] arguments, Dictionary<string, string> environment = null, string folder = null, bool readOutput = true)
    {
        // Under nohup, or in a script's background, a child would inherit signals that are ignored.
        var start = new ProcessStartInfo("env", ["--default-signal=HUP,INT,QUIT,TSTP", program, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };

        // No test may reach an audio server that it did not start.
        (start.Environment["JACK_DEFAULT_SERVER"], start.Environment["JACK_NO_START_SERVER"],
            start.Environment["JACK_NO_AUDIO_RESERVATION"]) = ("no-such-server", "1", "1");
        start.Environment["PIPEWIRE_REMOTE"] = "no-such-server";
        start.Environment["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/dev/null/no-such-bus";
        foreach ((string name, string value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        Process = Process.Start(start);
        Process.OutputDataReceived += (_, line) => Keep(output, line.Data);
        Process.ErrorDataReceived += (_, line) => Keep(errors, line.Data);
        Process.BeginErrorReadLine();
        if (readOutput)
        {
            Process.BeginOutputReadLine();
        }
    }

    public static string Cli => Path.Combine(AppContext.BaseDirectory, "live-transcriber");

    public Process Process { get; }

    public string[] Lines => [.. output];

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    public int ExitCode => Process.ExitCode;

    public static Child Run(string program, string[] arguments, Dictionary<string, string> environment = null, string folder = null)
    {
        var child = new Child(program, arguments, environment, folder);
        child.Process.StandardInput.Close();
        return child.Wait();
    }

    public static Child Succeed(string program, params string[] arguments) => Run(program, arguments).Succeeded();

    /// <summary>Debian's Python, which has mido, mir_eval and onnx.</summary>
    public static string Python(string script, params string[] arguments) =>
        Succeed("/usr/bin/python3", ["-W", "ignore", "-c", script, .. arguments]).Output;

    /// <summary>Waits for something that must come. The limit only keeps a failure from hanging.</summary>
    public static void Until(Func<bool> condition, Func<string> otherwise) => Assert.True(SpinUntil(condition), otherwise());

    public Child Wait()
    {
        if (!Process.WaitForExit(TimeSpan.FromMinutes(3)))
        {
            Dispose();
            Assert.Fail($"It did not end.\n{string.Join('\n', output.Where(line => !line.Contains("\"status\"")).TakeLast(20))}\n{Errors}");
        }

        Process.WaitForExit();
        return this;
    }

    public Child Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}.\n{Output}\n{Errors}");
        return this;
    }

    /// <summary>Asserts a failure told in one line, with these words and no stack trace.</summary>
    public void Refused(params string[] words)
    {
        Assert.InRange(ExitCode, 1, 2);
        string line = Assert.Single(errors);
        Assert.StartsWith("error: ", line);
        Assert.All(words, word => Assert.Contains(word, line));
    }

    public void Says(string text, int times = 1) =>
        Until(() => (Errors + Output).Split(text).Length > times, () => $"It never said '{text}':\n{Errors}");

    public void Signal(string name) => Succeed("sh", "-c", $"kill -{name} {Process.Id}");

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit(TimeSpan.FromSeconds(10));
    }

    private static bool SpinUntil(Func<bool> condition)
    {
        for (long started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started).TotalSeconds < 40; Thread.Sleep(10))
        {
            if (condition())
            {
                return true;
            }
        }

        return false;
    }

    private static void Keep(ConcurrentQueue<string> lines, string line)
    {
        if (line is not null)
        {
            lines.Enqueue(line);
        }
    }
}
