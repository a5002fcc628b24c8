using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json;
using LiveTranscriber.IO.Native;

namespace LiveTranscriber.IO.Systems.PipeWire;

/// <summary>A node, port or link, with the properties that the server announced.</summary>
internal sealed class PipeWireObject(uint id, string kind, Dictionary<string, string> properties)
{
    public uint Id => id;

    public string Kind => kind;

    /// <summary>The server gives an id away again, so only this tells that the same object is still there.</summary>
    public bool IsRemoved { get; set; }

    /// <summary>What the desktop calls a node.</summary>
    public string Title => properties.GetValueOrDefault("node.description") ?? this["node.name"];

    /// <summary>Empty where there is no such property.</summary>
    public string this[string key] => properties.GetValueOrDefault(key, "");

    public uint Number(string key) => uint.TryParse(this[key], CultureInfo.InvariantCulture, out uint number) ? number : LibPipeWire.AnyId;
}

/// <summary>What a PipeWire server holds now. The connection's thread writes it, and any thread may read it.</summary>
internal sealed class PipeWireGraph
{
    public const string MidiFormat = "8 bit raw midi";
    private const int UsualRate = 48_000;

    private readonly ConcurrentDictionary<uint, PipeWireObject> objects = new();
    private readonly ConcurrentDictionary<string, string?> settings = new();
    private int changes;

    /// <summary>Rises with each change, so that a watcher need not search a graph that is as it was.</summary>
    public int Changes => Volatile.Read(ref changes);

    public int SampleRate => Rate("clock.force-rate") ?? Rate("clock.rate") ?? UsualRate;

    /// <summary>The microphones and line inputs, real and virtual.</summary>
    public IEnumerable<PipeWireObject> Sources =>
        All("Node").Where(node => node["media.class"] is "Audio/Source" or "Audio/Source/Virtual" or "Audio/Duplex");

    /// <summary>The node that the desktop records from, which may be the monitor of an output.</summary>
    public PipeWireObject? DefaultSource => DefaultSourceName() is string name ? Node(name) : null;

    /// <summary>Whether the ports of ALSA's sequencer appear in the graph.</summary>
    public bool BridgesSequencer => All("Node").Any(node => node["media.class"] == "Midi/Bridge" && node["device.id"] == "");

    public void Add(PipeWireObject added)
    {
        objects[added.Id] = added;
        Interlocked.Increment(ref changes);
    }

    public void Remove(uint id)
    {
        if (objects.TryRemove(id, out PipeWireObject? removed))
        {
            removed.IsRemoved = true;
            Interlocked.Increment(ref changes);
        }
    }

    public void Set(string key, string? value) => settings[key] = value;

    public PipeWireObject? Node(string name) => All("Node").FirstOrDefault(node => node["node.name"] == name);

    public IEnumerable<PipeWireObject> OutputsOf(uint node) => PortsOf(node, "out");

    public IEnumerable<PipeWireObject> InputsOf(uint node) => PortsOf(node, "in");

    /// <summary>The node that feeds another, if any does.</summary>
    public PipeWireObject? SourceOf(uint node) => All("Link")
        .Where(link => link.Number("link.input.node") == node)
        .Select(link => objects.GetValueOrDefault(link.Number("link.output.node")))
        .FirstOrDefault();

    public IEnumerable<PipeWireObject> LinksFrom(PipeWireObject output) =>
        All("Link").Where(link => link.Number("link.output.port") == output.Id);

    /// <summary>The ports that take MIDI, named as JACK programs name them. RtMidi reaches those of ALSA's sequencer more directly.</summary>
    public IEnumerable<(string Name, PipeWireObject Port)> MidiInputs() =>
        from port in All("Port")
        where port["port.direction"] == "in" && port["format.dsp"] is MidiFormat or "32 bit raw UMP"
        where !port["object.path"].StartsWith("alsa:seq", StringComparison.Ordinal) || !SystemLibrary.RtMidi.IsInstalled
        let node = objects.GetValueOrDefault(port.Number("node.id"))
        where node is not null
        select ($"{node.Title}:{port["port.name"]}", port);

    private IEnumerable<PipeWireObject> PortsOf(uint node, string direction) => All("Port")
        .Where(port => port.Number("node.id") == node && port["port.direction"] == direction)
        .OrderBy(port => port.Number("port.id"));

    private IEnumerable<PipeWireObject> All(string kind) => objects.Values.Where(item => item.Kind == kind).OrderBy(item => item.Id);

    private int? Rate(string key) =>
        int.TryParse(settings.GetValueOrDefault(key), CultureInfo.InvariantCulture, out int rate) && rate > 0 ? rate : null;

    private string? DefaultSourceName()
    {
        try
        {
            return JsonElement.Parse(settings.GetValueOrDefault("default.audio.source") ?? "{}").GetProperty("name").GetString();
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            // Any program may write the setting.
            return null;
        }
    }
}
