namespace LiveTranscriber.Playing;

/// <summary>A key or the pedal going down or coming up. Times count as in <see cref="NoteEvent"/>.</summary>
/// <param name="Key">As <see cref="NoteOutlet"/> counts them.</param>
/// <param name="Press">Null for a release, and for a strike that the mapping leaves out.</param>
/// <param name="PlayedSample">The best estimate of when it moved.</param>
/// <param name="EmittedSample">How many samples the engine needed before it could report this.</param>
internal readonly record struct KeyMove(int Key, MidiMessage? Press, long PlayedSample, long EmittedSample);
