using System.Diagnostics;
using LiveTranscriber.IO.Systems;
using LiveTranscriber.Playing;

namespace LiveTranscriber.IO.Live;

/// <summary>
/// The way from the engine to whichever port is open. Notes wait in a queue and orders in flags, so no thread waits for another.
/// They are sent in the server's cycle where the port has one, and otherwise by whoever brought them. A release stays owed until
/// it is sure to have arrived.
/// </summary>
internal sealed class PortOutlet : IMidiSink
{
    /// <summary>Notes that are played back come after the piano's keys, each under its pitch.</summary>
    private const int FirstPlayedKey = NoteOutlet.PedalKey + 1, PlayedKeys = TimedNote.PedalPitch + 1;

    /// <summary>A server tells of a missed cycle, and a check finds a lost receiver, well within this time.</summary>
    private const double DoubtSeconds = 0.5;

    /// <summary>A receiver that has stumbled is given this long to be back on its feet.</summary>
    private const double RecoverySeconds = 0.05;

    /// <summary>Where nothing tells of a loss, each release goes out again after the first time, and once more in a rest of the second.</summary>
    private const double EchoSeconds = 0.3, RestSeconds = 1.5;

    private const double LastRepeatSeconds = 0.15, CalmSeconds = 0.08, SettlePatienceSeconds = 1;

    private readonly EventQueue<KeyMove> heard = new(), played = new();
    private readonly SentReleases releases = new();
    private readonly NoteOutlet outlet;
    private readonly long started = Stopwatch.GetTimestamp();
    private volatile IMidiOutput? port;
    private volatile bool muted, isSettled, isOwing;
    private volatile int channel = 1;
    private int orders, turn, wantsTurn;
    private double doubtedSince, unsureSince;

    // Only the thread whose turn it is touches these.
    private IMidiOutput? target;
    private MidiMessage? heldPedal;
    private bool wasMuted;
    private long seenLost;
    private double nowSeconds, sweptSeconds;

    public PortOutlet()
    {
        outlet = new NoteOutlet(this, FirstPlayedKey + PlayedKeys);
        Precompiled.Methods(typeof(PortOutlet), typeof(NoteOutlet), typeof(SentReleases), typeof(EventQueue<KeyMove>));

        // This compiles what is called in the runtime's own library too.
        Order(Orders.Release);
    }

    [Flags]
    private enum Orders
    {
        Release = 1,
        Panic = 2,
        Doubt = 4,
        ResumePedal = 8,
        EveryKey = 16,
    }

    /// <summary>Whether sending is a call into the system, which an audio callback may not make.</summary>
    public bool NeedsThread => port is { Delivery: Delivery.Queued };

    /// <summary>Whether a note from another thread waits for the server's next cycle.</summary>
    public bool SendsInCycles => port is { Delivery: not Delivery.Queued };

    /// <summary>Whether the port is known to be connected to nothing.</summary>
    public bool HasNoReceiver => port is { Delivery: not Delivery.Queued, Receivers: 0 };

    private double Seconds => Stopwatch.GetElapsedTime(started).TotalSeconds;

    /// <summary>For the thread that runs the engine, which calls <see cref="Send"/> after the hop.</summary>
    public void Add(KeyMove move) => heard.Add(move);

    /// <summary>Sends a note as it is, muted or not, on the piano's channel. For one thread other than the engine's.</summary>
    /// <param name="pitch">A MIDI number, or <see cref="TimedNote.PedalPitch"/>.</param>
    /// <param name="velocity">0 for a release.</param>
    public void Play(int pitch, int velocity)
    {
        MidiMessage? press = velocity == 0 ? null
            : pitch == TimedNote.PedalPitch ? MidiMessage.PedalDown(channel - 1)
            : new MidiMessage(MidiKind.NoteOn, channel - 1, pitch, velocity);
        played.Add(new KeyMove(FirstPlayedKey + pitch, press, 0, 0));
        Send();
    }

    public void Apply(LiveSettings settings)
    {
        channel = settings.Mapping.Channel;
        muted = settings.Mute;
        Send();
    }

    /// <summary>Ends every note that was ever sent, lifts the pedal, down or not, and tells the receiver to end its own notes too.</summary>
    public void Panic() => Order(Orders.Release | Orders.Panic);

    /// <summary>For notes that a killed program left. A receiver that connects only later is sent their releases then.</summary>
    public void ReleaseEveryKey()
    {
        Lose();
        Order(Orders.Release | Orders.EveryKey);
    }

    /// <summary>Sends to a port from now on, starting with the releases that its receiver may have missed.</summary>
    public void Connect(IMidiOutput output)
    {
        port = output;
        output.Start(this);
        Resume();
        Regain();
    }

    /// <summary>Ends the notes at the port, and sends no more to it.</summary>
    public void Disconnect(bool isLost)
    {
        if (isLost)
        {
            Lose();
        }
        else
        {
            Settle();
        }

        port = null;
        SpinWait.SpinUntil(() => Volatile.Read(ref turn) == 0, TimeSpan.FromSeconds(SettlePatienceSeconds));
        Order(Orders.Release);
    }

    /// <summary>A receiver has gone, and misses the releases from a little earlier until <see cref="Regain"/>.</summary>
    public void Lose() => unsureSince = unsureSince == 0 ? Seconds - DoubtSeconds : unsureSince;

    public void Regain()
    {
        if (unsureSince != 0)
        {
            Doubt(unsureSince);
            unsureSince = 0;
        }
    }

    public void Resume()
    {
        isSettled = false;
        Order(Orders.ResumePedal);
    }

    /// <summary>
    /// Ends every note, and waits until the receiver is as sure to know it as can be, or a second has passed. No note begins until
    /// <see cref="Resume"/>.
    /// </summary>
    public void Settle()
    {
        double begun = Seconds;
        isSettled = true;
        Order(Orders.Release);
        WaitUntil(() => Volatile.Read(ref orders) == 0 && Volatile.Read(ref turn) == 0, begun);
        if (SendsInCycles && releases.LatestSeconds > 0)
        {
            WaitUntil(() => Seconds > begun + LastRepeatSeconds, begun);
            Doubt(port is { Delivery: Delivery.InCycles } ? begun - DoubtSeconds : 0);
            double owingSeconds = Seconds;
            WaitUntil(() => Seconds > (owingSeconds = isOwing || Volatile.Read(ref orders) != 0 ? Seconds : owingSeconds) + CalmSeconds, begun);
        }
    }

    /// <summary>Sends what waits, unless the port's own cycle will.</summary>
    /// <param name="isInCallback">Whether the caller may make no call into the system.</param>
    public void Send(bool isInCallback = false)
    {
        IMidiOutput? current = port;
        if (current is null || (current.Delivery == Delivery.Queued && !isInCallback))
        {
            TakeTurn(current, hasStumbled: false);
        }
    }

    /// <summary>For a port's callback.</summary>
    /// <param name="caller">That port.</param>
    /// <param name="hasStumbled">Whether a receiver may have missed a cycle of late.</param>
    public void SendInCycle(IMidiOutput caller, bool hasStumbled) => TakeTurn(caller, hasStumbled);

    /// <summary>With no port a message goes nowhere, but a release is remembered for the receiver's return.</summary>
    bool IMidiSink.TrySend(int offset, MidiMessage message)
    {
        if (target?.TrySend(offset, message) == false)
        {
            return false;
        }

        bool echoes = target is { Delivery: Delivery.InCyclesUnwatched };
        releases.Add(message, nowSeconds, echoes ? nowSeconds + EchoSeconds : double.PositiveInfinity);
        return true;
    }

    private void Doubt(double sinceSeconds)
    {
        Volatile.Write(ref doubtedSince, sinceSeconds);
        Order(Orders.Doubt);
    }

    private void Order(Orders order)
    {
        Interlocked.Or(ref orders, (int)order);
        Send();
    }

    private void WaitUntil(Func<bool> condition, double begunSeconds)
    {
        while (!condition() && port is { IsLost: false } && Seconds < begunSeconds + SettlePatienceSeconds)
        {
            Thread.Sleep(2);
        }
    }

    /// <summary>A thread that finds another at work leaves its part to that one.</summary>
    private void TakeTurn(IMidiOutput? caller, bool hasStumbled)
    {
        Interlocked.Exchange(ref wantsTurn, 1);
        while (Volatile.Read(ref wantsTurn) == 1 && Interlocked.Exchange(ref turn, 1) == 0)
        {
            try
            {
                if (port != caller)
                {
                    return;
                }

                Interlocked.Exchange(ref wantsTurn, 0);
                target = caller;
                SendAll(hasStumbled);
            }
            finally
            {
                Interlocked.Exchange(ref turn, 0);
            }
        }
    }

    private void SendAll(bool hasStumbled)
    {
        nowSeconds = Seconds;
        var given = (Orders)Interlocked.Exchange(ref orders, 0);
        if (muted != wasMuted)
        {
            wasMuted = !wasMuted;
            given |= wasMuted ? 0 : Orders.ResumePedal;
            outlet.Owe(wasMuted ? FirstPlayedKey : 0);
        }

        outlet.SendOwed(0);
        bool isSilent = isSettled || (given & Orders.Release) != 0;
        SendQueued(heard, isSilent || wasMuted);
        SendQueued(played, isSilent);
        Obey(given);
        if (hasStumbled)
        {
            releases.Doubt(nowSeconds - DoubtSeconds, nowSeconds + RecoverySeconds);
        }

        if (target is not null)
        {
            SweepInRest();
            releases.SendOwed(target, nowSeconds);
        }

        isOwing = releases.IsAnyOwed;
    }

    private void SendQueued(EventQueue<KeyMove> queue, bool isSilent)
    {
        while (!queue.IsEmpty && (isSilent || target?.HasRoom != false) && queue.TryTake(out KeyMove move))
        {
            heldPedal = move.Key == NoteOutlet.PedalKey ? move.Press : heldPedal;
            outlet.Move(0, move.Key, isSilent ? null : move.Press);
        }
    }

    private void Obey(Orders given)
    {
        // A queue that has overflowed, behind a frozen server, has lost releases.
        if ((given & Orders.Release) != 0 || heard.Lost + played.Lost != seenLost)
        {
            seenLost = heard.Lost + played.Lost;
            outlet.OweAll();
            outlet.SendOwed(0);
        }

        for (int pitch = 0; pitch < TimedNote.PedalPitch && (given & Orders.EveryKey) != 0; pitch++)
        {
            releases.Add(new MidiMessage(MidiKind.NoteOn, channel - 1, pitch, 1).Release(), nowSeconds, dueSeconds: nowSeconds);
        }

        if ((given & Orders.Panic) != 0)
        {
            heldPedal = null;
            releases.Add(MidiMessage.PedalDown(channel - 1).Release(), nowSeconds, dueSeconds: nowSeconds);
            releases.Doubt(sinceSeconds: 0, nowSeconds);
            _ = target?.TrySend(0, MidiMessage.AllNotesOff(channel - 1));
        }

        if ((given & Orders.Doubt) != 0)
        {
            releases.Doubt(Volatile.Read(ref doubtedSince), nowSeconds);
        }

        // A key that is down must not be struck again, but the notes to come need the pedal that is.
        if ((given & Orders.ResumePedal) != 0 && heldPedal is not null && !wasMuted && !isSettled)
        {
            outlet.Move(0, NoteOutlet.PedalKey, heldPedal);
        }
    }

    /// <summary>This is for a receiver that was away for longer than an echo.</summary>
    private void SweepInRest()
    {
        if (target!.Delivery == Delivery.InCyclesUnwatched && releases.LatestSeconds > sweptSeconds
            && nowSeconds > releases.LatestSeconds + RestSeconds)
        {
            releases.Doubt(sweptSeconds, nowSeconds);
            sweptSeconds = nowSeconds;
        }
    }
}
