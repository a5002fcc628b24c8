namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>What is wrong with one piano, beyond how pianos differ.</summary>
/// <param name="IsSour">It has not been tuned for years: see <see cref="SourStrings"/>.</param>
/// <param name="HasOverlaps">A key's sound rings through its next strike, as in a sampler.</param>
/// <param name="HasSlowKeys">Its mechanism is heard well before the strike.</param>
internal readonly record struct Neglect(bool IsSour, bool HasOverlaps, bool HasSlowKeys);
