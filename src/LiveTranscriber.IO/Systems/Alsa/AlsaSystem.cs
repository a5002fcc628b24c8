using LiveTranscriber.IO.Systems.Portable;

namespace LiveTranscriber.IO.Systems.Alsa;

internal sealed class AlsaSystem : PortableSystem
{
    public override string Name => "ALSA";

    public override string MidiName => Name;

    protected override RtMidi? TryCreateClient(string name) => RtMidi.TryCreate(RtMidiApi.Alsa, name);

    protected override IReceiverWatch? TryWatch(string destination) => SequencerWatch.TryOpen(destination);
}
