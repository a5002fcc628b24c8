namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>
/// The simplest synthesizer's piano: a few decaying partials, with little or no stiffness, one string and no hammer. People test
/// their set-up with such tones. A network that has met them only in the band passes them over.
/// </summary>
internal sealed class PlainTones : IInstrument
{
    public ToneMaker Draw(Random random, int sampleRate, bool vary) => new Design(random, sampleRate).Strike;

    private sealed class Design(Random random, int sampleRate)
    {
        private readonly int partials = (int)random.LogBetween(3, 24);
        private readonly double stiffness = random.Chance(0.6) ? 0 : random.LogBetween(2e-5, 5e-4), slope = random.Between(0.7, 2.2);
        private readonly double loss = random.LogBetween(0.4, 6), lossPerPartial = random.Chance(0.25) ? 0 : random.LogBetween(0.05, 1.5);
        private readonly double riseSamples = sampleRate * random.LogBetween(0.0001, 0.012);

        public Tone Strike(int pitch, int velocity, double cents, int samples, Random key)
        {
            float[] tone = new float[samples];
            double firstHz = Keyboard.FrequencyHz(pitch + (cents / 100));
            for (int n = 1; n <= partials; n++)
            {
                double hz = n * firstHz * Math.Sqrt(1 + (stiffness * ((n * n) - 1)));
                if (n == 1 || hz < 0.49 * sampleRate)
                {
                    Dsp.AddMode(tone, hz / sampleRate, Math.Pow(n, -slope), 0, sampleRate / (loss + (lossPerPartial * n)));
                }
            }

            for (int i = 0; i < Math.Min(samples, riseSamples); i++)
            {
                tone[i] *= (float)(i / riseSamples);
            }

            return new Tone(tone, 0, velocity);
        }
    }
}
