namespace LiveTranscriber.Plugin;

/// <summary>The engine at one sample rate: it hears stereo audio, and schedules the notes as the parameters shape them.</summary>
internal sealed class Listener : IDisposable
{
    public const int MaxFrames = 256;

    private readonly NoteSchedule schedule;
    private readonly Transcriber engine;
    private readonly ChannelMixer mixer;
    private readonly LevelMeter meter;
    private readonly NoteMapping mapping = new();
    private readonly float[] mono = new float[MaxFrames];
    private bool isBypassed, isPedalDown;
    private long heardSamples;

    public Listener(int sampleRate, NoteSchedule schedule, TranscriptionModel? model)
    {
        this.schedule = schedule;
        mixer = new ChannelMixer(sampleRate, AudioBus.Stereo, null);
        meter = new LevelMeter(sampleRate);
        engine = new Transcriber(sampleRate, OnNote, new TranscriberOptions { Model = model, Device = InferenceDevice.Cpu });
        engine.PedalMoved += OnPedal;
    }

    public int SampleRate => engine.SampleRate;

    public double LevelDb => meter.LevelDb;

    /// <summary>How long after its strike a note is sent, or 0 to send each at once.</summary>
    public int LatencySamples { get; private set; }

    /// <summary>Ends the notes, since those that wait were timed for the latency before.</summary>
    public void ChangeLatency(int samples)
    {
        LatencySamples = samples;
        schedule.Cancel();
        PressHeldPedal();
    }

    public void Apply(ParameterValues values)
    {
        bool losesPedal = isBypassed || mapping.Channel != (int)values[ParameterId.MidiChannel];
        int lowest = (int)values[ParameterId.LowestKey], highest = (int)values[ParameterId.HighestKey];
        mapping.LowestPitch = Math.Min(lowest, highest);
        mapping.HighestPitch = Math.Max(lowest, highest);
        mapping.TransposeSemitones = (int)values[ParameterId.Transposition];
        mapping.Channel = (int)values[ParameterId.MidiChannel];

        var curve = (VelocityCurve)values[ParameterId.VelocityCurve];
        mapping.VelocityPower = curve switch
        {
            VelocityCurve.Soft => NoteMapping.SoftPower,
            VelocityCurve.Hard => NoteMapping.HardPower,
            _ => 1,
        };
        mapping.FixedVelocity = curve == VelocityCurve.Fixed ? (int)values[ParameterId.FixedVelocity] : null;

        int channel = (int)values[ParameterId.InputChannel];
        mixer.Channel = channel == 0 ? null : channel;

        engine.Mode = values[ParameterId.Mode] switch
        {
            0 => TranscriptionMode.Fast,
            1 => TranscriptionMode.Balanced,
            _ => TranscriptionMode.Accurate,
        };
        engine.Sensitivity = values[ParameterId.Sensitivity];
        engine.MinVelocity = (int)values[ParameterId.LowestVelocity];
        engine.Pedal = values[ParameterId.Pedal] > 0;
        engine.Tune(values[ParameterId.Tuning]);

        // The engine listens on in bypass, so that it does not take the strings that ring afterwards for new notes.
        isBypassed = values[ParameterId.Bypass] > 0;
        if (isBypassed)
        {
            schedule.Cancel();
        }
        else if (losesPedal)
        {
            PressHeldPedal();
        }
    }

    /// <summary>Takes at most <see cref="MaxFrames"/> from an offset in a block, and sends the notes that are due within them.</summary>
    public void Hear(int offset, ReadOnlySpan<float> stereo)
    {
        Span<float> samples = mono.AsSpan(0, stereo.Length / AudioBus.Stereo);
        mixer.Mix(stereo, samples);
        meter.Add(samples);
        engine.Process(samples);
        schedule.Send(heardSamples, offset, samples.Length);
        heardSamples += samples.Length;
    }

    public void Reset()
    {
        engine.Reset();
        mixer.Reset();
        heardSamples = 0;
        isPedalDown = false;
    }

    public void Dispose() => engine.Dispose();

    private void OnNote(NoteEvent note)
    {
        MidiMessage? press = note.IsOn && mapping.Pitch(note.Pitch) is int pitch
            ? new MidiMessage(MidiKind.NoteOn, mapping.Channel - 1, pitch, mapping.Velocity(note.Velocity))
            : null;
        Schedule(note.Sample, note.EmittedSample, note.Pitch - Keyboard.LowestPitch, press);
    }

    private void OnPedal(PedalEvent pedal)
    {
        isPedalDown = pedal.IsDown;
        Schedule(pedal.Sample, pedal.EmittedSample, NoteOutlet.PedalKey, pedal.IsDown ? MidiMessage.PedalDown(mapping.Channel - 1) : null);
    }

    /// <summary>The notes to come end with their keys, and need the pedal that is still held.</summary>
    private void PressHeldPedal()
    {
        if (isPedalDown && !isBypassed)
        {
            schedule.Add(heardSamples + LatencySamples, NoteOutlet.PedalKey, MidiMessage.PedalDown(mapping.Channel - 1));
        }
    }

    private void Schedule(long playedSample, long emittedSample, int key, MidiMessage? press)
    {
        if (!isBypassed)
        {
            // The last sample that the engine needed lies in this block, where the next one may not.
            long sureSample = emittedSample - 1;
            schedule.Add(LatencySamples == 0 ? sureSample : Math.Max(sureSample, playedSample + LatencySamples), key, press);
        }
    }

    /// <summary>The values of that parameter.</summary>
    private enum VelocityCurve
    {
        Linear,
        Soft,
        Hard,
        Fixed,
    }
}
