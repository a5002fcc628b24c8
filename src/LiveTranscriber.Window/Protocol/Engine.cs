using System.Text.Json.Nodes;

namespace LiveTranscriber.Window.Protocol;

/// <summary>
/// The engine as the views know it: what its events have said, and the way to command it. It does not know who is at the other
/// end, and is used on the UI thread alone. docs/control.md has the protocol.
/// </summary>
/// <param name="write">Sends one line.</param>
internal sealed class Engine(Action<string> write)
{
    private const string NotRunning = "The sound engine is not running.";

    private readonly Dictionary<int, TaskCompletionSource<string?>> unanswered = [];

    /// <summary>Values that were asked for and are not yet confirmed, so that a late echo does not pull a slider back.</summary>
    private readonly Dictionary<string, (int Id, JsonNode? Value)> wanted = [];
    private readonly List<Problem> problems = [];
    private JsonObject settings = [];
    private int lastId;

    public event Action? Connected, SettingsChanged, StateChanged, StatusChanged, DevicesChanged, ProblemsChanged, PlaybackChanged;

    /// <summary>A setting that the user changed, once the engine has taken it.</summary>
    public event Action<string, JsonNode?>? Chosen;

    /// <summary>Words that are worth showing for a moment.</summary>
    public event Action<string>? Noticed;

    public event Action<KeyMove>? KeyMoved;

    public event Action<PedalMove>? PedalMoved;

    public event Action<SoundCheckStep>? SoundCheckMoved;

    /// <summary>The path of a take that was begun, saved or finished.</summary>
    public event Action<string>? TakeChanged;

    public bool IsConnected { get; private set; }

    public EngineState State { get; private set; } = new("starting");

    public Status Status { get; private set; } = Status.Silent;

    public IReadOnlyList<Device> Inputs { get; private set; } = [];

    public IReadOnlyList<Device> Outputs { get; private set; } = [];

    public IReadOnlyList<Problem> Problems => problems;

    public OpenTake? OpenTake { get; private set; }

    public Playback? Playback { get; private set; }

    public JsonNode? this[string setting] => wanted.TryGetValue(setting, out (int Id, JsonNode? Value) want)
        ? want.Value
        : settings[setting];

    /// <summary>Changes settings together, and tells the user if they are refused.</summary>
    public async void Set(params (string Name, JsonNode? Value)[] changes)
    {
        int id = lastId + 1;
        JsonObject fields = [];
        foreach ((string name, JsonNode? value) in changes)
        {
            wanted[name] = (id, value);
            fields[name] = value?.DeepClone();
        }

        string? refusal = await Send("set", new JsonObject { ["settings"] = fields });
        foreach ((string name, JsonNode? value) in changes)
        {
            if (wanted.GetValueOrDefault(name).Id == id)
            {
                wanted.Remove(name);
            }

            if (refusal is null)
            {
                Chosen?.Invoke(name, value);
            }
        }

        Say(refusal);
        SettingsChanged?.Invoke();
    }

    public void Set(string name, JsonNode? value) => Set((name, value));

    /// <summary>Sends a command, and tells the user if it is refused.</summary>
    public async void Do(string command, JsonObject? fields = null) => Say(await Send(command, fields));

    /// <returns>Null once it is done, or why it was refused.</returns>
    public Task<string?> Send(string command, JsonObject? fields = null)
    {
        int id = ++lastId;
        if (!IsConnected)
        {
            return Task.FromResult<string?>(NotRunning);
        }

        fields ??= [];
        fields["command"] = command;
        fields["id"] = id;
        unanswered[id] = new TaskCompletionSource<string?>();
        write(fields.ToJsonString());
        return unanswered[id].Task;
    }

    public void Say(string? message)
    {
        if (message is not null)
        {
            Noticed?.Invoke(message);
        }
    }

    /// <summary>Begins a problem, or gives new words to one of its kind.</summary>
    public void Report(Problem problem)
    {
        int index = problems.FindIndex(known => known.Kind == problem.Kind);
        if (index < 0)
        {
            problems.Add(problem);
        }
        else
        {
            problems[index] = problem;
        }

        ProblemsChanged?.Invoke();
    }

    public void Resolve(string kind)
    {
        if (problems.RemoveAll(problem => problem.Kind == kind) > 0)
        {
            ProblemsChanged?.Invoke();
        }
    }

    /// <summary>The other end has gone, and with it all that it was doing.</summary>
    public void Disconnect()
    {
        IsConnected = false;
        string? interrupted = OpenTake?.Path;
        State = new EngineState("stopped");
        Status = Status.Silent;
        OpenTake = null;
        Playback = null;
        problems.Clear();
        foreach (int id in unanswered.Keys.ToArray())
        {
            Answer(id, NotRunning);
        }

        StateChanged?.Invoke();
        StatusChanged?.Invoke();
        ProblemsChanged?.Invoke();
        PlaybackChanged?.Invoke();
        if (interrupted is not null)
        {
            TakeChanged?.Invoke(interrupted);
        }
    }

    public void Receive(JsonObject message)
    {
        string Text(string field) => message[field].AsText() ?? "";
        double Number(string field) => message[field].AsNumber() ?? 0;
        double AgeSeconds() => Math.Clamp(Number("emitted") - Number("time"), 0, 1);

        switch (Text("event"))
        {
            case "hello":
                IsConnected = true;
                Connected?.Invoke();
                break;
            case "note_on" or "note_off":
                KeyMoved?.Invoke(new KeyMove((int)Number("pitch"), (int)Number("velocity"), AgeSeconds()));
                break;
            case "pedal_down" or "pedal_up":
                PedalMoved?.Invoke(new PedalMove(Text("event") == "pedal_down", AgeSeconds()));
                break;
            case "status":
                double levelDb = message["level_db"].AsNumber() ?? double.NegativeInfinity;
                Status = new Status(levelDb, message["delay_ms"].AsNumber(), message["tuning_hz"].AsNumber());
                StatusChanged?.Invoke();
                break;
            case "settings":
                settings = message["settings"] as JsonObject ?? [];
                SettingsChanged?.Invoke();
                break;
            case "state":
                State = new EngineState(Text("state"), message["input"].AsText(), (int)Number("channels"), message["port"].AsText());
                StateChanged?.Invoke();
                break;
            case "devices":
                Inputs = Devices(message["inputs"]);
                Outputs = Devices(message["outputs"]);
                DevicesChanged?.Invoke();
                break;
            case "notice" when Text("kind") is not ("listening" or "input_ended" or "audio_lost" or "late_callback"):
                // The state shows the first two. The others pass by themselves, or else become a problem.
                Say(message["message"].AsText());
                break;
            case "problem" when message["active"].IsTrue():
                Report(new Problem(Text("kind"), Text("message"), Text("remedy")));
                break;
            case "problem":
                Resolve(Text("kind"));
                break;
            case "soundcheck":
                SoundCheckMoved?.Invoke(new SoundCheckStep(Text("step"), Number("progress"), Text("message"), message["gain"].AsText()));
                break;
            case "take":
                OpenTake = Text("state") == "open" ? new OpenTake(Text("file"), (int)Number("notes"), Number("seconds")) : null;
                TakeChanged?.Invoke(Text("file"));
                break;
            case "playback":
                Playback = message["playing"].IsTrue() ? new Playback(Text("file"), Number("seconds")) : null;
                PlaybackChanged?.Invoke();
                break;
            case "done" or "refused":
                Answer((int)Number("id"), Text("event") == "done" ? null : Text("message"));
                break;
        }
    }

    private static Device[] Devices(JsonNode? list) =>
    [
        .. from device in list.Objects()
           let name = device["name"].AsText()
           where name is not null
           select new Device(name, device["label"].AsText() ?? name, device["default"].IsTrue()),
    ];

    private void Answer(int id, string? refusal)
    {
        if (unanswered.Remove(id, out TaskCompletionSource<string?>? answer))
        {
            answer.SetResult(refusal);
        }
    }
}
