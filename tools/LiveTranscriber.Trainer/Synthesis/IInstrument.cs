namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>One key struck and held.</summary>
/// <param name="Samples">At any level. Shorter than asked for when the recording runs out.</param>
/// <param name="AttackSample">Where the hammer meets the string.</param>
/// <param name="Velocity">How hard it sounds, which may differ from what was asked for.</param>
internal sealed record Tone(float[] Samples, int AttackSample, double Velocity);

/// <summary>Makes a key's tone, detuned by some cents. <paramref name="keyRandom"/> starts alike for every strike of a key.</summary>
internal delegate Tone ToneMaker(int pitch, int velocity, double cents, int samples, Random keyRandom);

internal interface IInstrument
{
    /// <summary>One instrument of this family. With <paramref name="vary"/> off, as near to the original as possible.</summary>
    ToneMaker Draw(Random random, int sampleRate, bool vary);
}
