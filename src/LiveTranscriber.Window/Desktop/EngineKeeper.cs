using System.Diagnostics;
using System.Text.Json.Nodes;
using LiveTranscriber.Window.Protocol;

namespace LiveTranscriber.Window.Desktop;

/// <summary>Keeps "live --control" running as a child, with the remembered settings, and starts it again if it dies.</summary>
internal sealed class EngineKeeper : IDisposable
{
    public const string StoppedKind = "engine_stopped";

    /// <summary>A run that ends sooner than this failed to start.</summary>
    private static readonly TimeSpan ShortRun = TimeSpan.FromSeconds(5);

    /// <summary>These are given as options too, so that the default microphone and port are not opened on the way.</summary>
    private static readonly (string Setting, string Option)[] Options = [("input", "--input"), ("send_to", "--send-to"), ("port", "--port")];

    private readonly Func<JsonObject> settings;
    private ProgramRun? run;
    private int failures;
    private bool isRestart, isClosing;

    /// <param name="settings">What each new engine is to be set to.</param>
    public EngineKeeper(Func<JsonObject> settings)
    {
        this.settings = settings;
        Engine = new Engine(line => run?.Send(line));
        Engine.Connected += Restore;
    }

    public Engine Engine { get; }

    public int? ProcessId => run?.Id;

    public async void Start()
    {
        while (!isClosing)
        {
            long started = Stopwatch.GetTimestamp();
            string? complaint = await RunOnce();
            if (isClosing)
            {
                return;
            }

            isRestart = true;
            failures = Stopwatch.GetElapsedTime(started) < ShortRun ? failures + 1 : 0;
            Engine.Disconnect();
            Engine.Report(failures < 3
                ? new Problem(StoppedKind, "The sound engine stopped.", "It is being started again. What you played is kept.")
                : new Problem(StoppedKind, "The sound engine cannot start.", complaint ?? "Install LiveTranscriber again."));
            await Task.Delay(TimeSpan.FromSeconds(Math.Min(0.2 * Math.Pow(2, failures), 5)));
        }
    }

    /// <summary>Returns when the engine has released its notes and saved its take.</summary>
    public void Dispose()
    {
        isClosing = true;
        run?.Stop();
    }

    private async Task<string?> RunOnce()
    {
        try
        {
            using var started = new ProgramRun(Arguments(), Engine.Receive);
            run = started;
            await started.WaitForEnd();
            run = null;
            return started.Complaint;
        }
        catch (TranscriberException error)
        {
            return error.Message;
        }
    }

    private List<string> Arguments()
    {
        List<string> arguments = ["live", "--control"];

        // A remembered name may be what keeps it from starting, and as a command it can only be refused.
        if (failures > 0)
        {
            return arguments;
        }

        JsonObject wanted = settings();
        bool hasMidi = wanted["midi"] is null || wanted["midi"].IsTrue();
        foreach ((string setting, string option) in Options)
        {
            if (wanted[setting].AsText() is { Length: > 0 } name && (hasMidi || setting == "input"))
            {
                arguments.Add($"{option}={name}");
            }
        }

        return hasMidi ? arguments : [.. arguments, "--no-midi"];
    }

    private async void Restore()
    {
        Engine.Resolve(StoppedKind);
        JsonObject wanted = settings();
        if (await Engine.Send("set", new JsonObject { ["settings"] = wanted.DeepClone() }) is not null)
        {
            // One setting that no longer holds, such as a model that was moved, must not cost the others.
            foreach ((string name, JsonNode? value) in wanted)
            {
                string? refusal = await Engine.Send("set", new JsonObject { ["settings"] = new JsonObject { [name] = value?.DeepClone() } });
                Engine.Say(Engine.IsConnected ? refusal : null);
            }
        }

        if (isRestart)
        {
            // An engine that was killed could not release its notes.
            await Engine.Send("panic", new JsonObject { ["every_key"] = true });
            Engine.Say("The sound engine stopped, and was started again.");
        }

        await Engine.Send("devices");
    }
}
