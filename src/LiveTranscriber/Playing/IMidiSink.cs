namespace LiveTranscriber.Playing;

/// <summary>Takes MIDI messages. Offsets are samples within the block or cycle that is under way, and never go back.</summary>
internal interface IMidiSink
{
    /// <summary>False if it was refused.</summary>
    bool TrySend(int offset, MidiMessage message);
}
