using LiveTranscriber.IO.Devices;
using LiveTranscriber.IO.Live;
using LiveTranscriber.Playing;

namespace LiveTranscriber.IO.Systems;

/// <summary>How a port's messages reach its receivers.</summary>
internal enum Delivery
{
    /// <summary>Each is a call into the system, which keeps it until it is read. An audio callback may not make that call.</summary>
    Queued,

    /// <summary>In a server's cycle, so a receiver that misses the cycle misses them. The server tells when one has.</summary>
    InCycles,

    /// <summary>In a server's cycle, and the server does not tell.</summary>
    InCyclesUnwatched,
}

/// <summary>An open MIDI port. Sending never throws: a port that fails says so through <see cref="IsLost"/>.</summary>
internal interface IMidiOutput : IMidiSink, IDisposable
{
    string Name { get; }

    /// <summary>What the user must know to receive from it, if anything.</summary>
    string? Advice => null;

    bool IsLost { get; }

    Delivery Delivery => Delivery.Queued;

    /// <summary>How many ports it is connected to, where the system says.</summary>
    int Receivers => 0;

    /// <summary>Whether another message can be sent now. Only the sending thread may ask.</summary>
    bool HasRoom => true;

    /// <summary>Has a port that sends in cycles call <see cref="PortOutlet.SendInCycle"/> in each.</summary>
    void Start(PortOutlet outlet)
    {
    }

    /// <summary>Has its part of each cycle come after the input's, where both are on one server. It is called at every check.</summary>
    void Follow(IAudioInput? input)
    {
    }

    /// <summary>Opens the same port on the same system anew, or throws.</summary>
    IMidiOutput Reopen();
}
