namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>
/// Pianos that do not exist, built from decaying partials: stiff strings from a concert grand's to a spinet's, a
/// soundboard that may not carry the fundamental, unisons that beat, and a hammer's knock.
/// </summary>
internal sealed class ModalPiano : IInstrument
{
    public ToneMaker Draw(Random random, int sampleRate, bool vary) => new Design(random, sampleRate).Strike;

    /// <summary>The stiffness B, where partial n lies at n * sqrt(1 + B n^2) times the first. Short bass strings are stiffer.</summary>
    private static double Inharmonicity(int pitch, double atLowestKey, double trebleFactor) =>
        (atLowestKey * Math.Exp(-0.07 * (pitch - Keyboard.LowestPitch))) + (trebleFactor * 3.1e-4 * Math.Exp(0.088 * (pitch - 60)));

    private sealed class Design(Random random, int sampleRate)
    {
        private readonly double bassStiffness = random.LogBetween(8e-5, 1e-3), trebleStiffness = random.LogBetween(0.7, 1.5);
        private readonly double strikePoint = random.Between(1 / 9.5, 1 / 7.0);
        private readonly double boardCornerHz = random.LogBetween(70, 260);
        private readonly double brightnessHz = random.LogBetween(550, 1700), hammerSlope = random.Between(1.8, 3.2);
        private readonly double sustain = random.LogBetween(0.55, 1.6), highLoss = random.LogBetween(0.4, 2);
        private readonly double unisonCents = random.LogBetween(0.3, 4), unevennessDb = random.Between(2.5, 6.5);
        private readonly double knockDb = random.Between(-9, 5), phantomDb = random.Between(-36, -16);
        private readonly float[] knock = Thumps.Make(random, sampleRate);
        private readonly double[] boardDb = [.. Enumerable.Range(0, 64).Select(_ => random.Normal(3))];

        public Tone Strike(int pitch, int velocity, double cents, int samples, Random key)
        {
            double stiffness = Inharmonicity(pitch, bassStiffness, trebleStiffness) * Math.Exp(key.Normal(0.12));
            double firstHz = Keyboard.FrequencyHz(pitch + (cents / 100));
            double hammerHz = brightnessHz * Math.Pow(2, ((velocity - 64) / 42.0) + ((pitch - 60) / 48.0) + key.Normal(0.2));
            double promptSeconds = sustain * 0.42 * Math.Pow(2, (60 - pitch) / 20.0) * Math.Exp(key.Normal(0.25));
            double point = strikePoint * (pitch > 72 ? 1 - ((pitch - 72) / 80.0) : 1);
            double unison = unisonCents * Math.Exp(key.Normal(0.6));

            List<(double Hz, double Amplitude)> partials = [];
            double lastHz = 0;
            for (int n = 1; n <= 90; n++)
            {
                double hz = n * firstHz * Math.Sqrt((1 + (stiffness * n * n)) / (1 + stiffness));
                double amplitude = (0.06 + Math.Abs(Math.Sin(Math.PI * n * point))) / Math.Pow(n, 0.75)
                    / Math.Sqrt(1 + Math.Pow(hz / hammerHz, 2 * hammerSlope)) / Math.Sqrt(1 + Math.Pow(boardCornerHz / hz, 6))
                    * Dsp.Gain(key.Normal(unevennessDb) + boardDb[(int)(6 * Math.Log2(hz / 20)) % boardDb.Length]);
                partials.Add((hz, amplitude));

                // Tension changes add sums of neighbouring partials, mostly in a loud bass note.
                if (pitch < 66 && n is > 3 and < 14)
                {
                    partials.Add((hz + lastHz, amplitude * Dsp.Gain(phantomDb + key.Normal(5) + ((velocity - 64) * 0.2))));
                }

                lastHz = hz;
            }

            partials.RemoveAll(partial => partial.Hz > 0.49 * sampleRate && partial.Hz > firstHz * 1.01);
            double loudest = partials.Max(partial => partial.Amplitude);
            float[] tone = new float[samples];
            foreach ((double hz, double amplitude) in partials)
            {
                double seconds = Math.Exp(key.Normal(0.35)) / ((1 / promptSeconds) + (highLoss * ((hz / 1500) + Math.Pow(hz / 2200, 2))));
                double phase = key.Between(0, 2 * Math.PI), after = key.LogBetween(0.08, 0.55), floor = 5e-4 * loudest;
                double secondHz = hz * Math.Pow(2, unison * (1 + key.Normal(0.4)) / 1200);
                Dsp.AddMode(tone, hz / sampleRate, amplitude, phase, seconds * sampleRate, floor);
                Dsp.AddMode(tone, secondHz / sampleRate, amplitude * after, phase + key.Normal(0.8),
                    seconds * key.Between(2, 6) * sampleRate, floor);
            }

            double riseSamples = sampleRate * key.LogBetween(0.0012, 0.004) * Math.Pow(2, (60 - pitch) / 30.0);
            for (int i = 0; i < Math.Min(samples, 8 * riseSamples); i++)
            {
                tone[i] *= (float)Math.Pow(1 - Math.Exp(-i / riseSamples), 2);
            }

            // The knock is as loud on every key, so it stands out where the tone is thin.
            float knockGain = Dsp.Peak(tone) * Dsp.Gain(knockDb - 20 + (Math.Max(0, pitch - 55) * 0.33) + key.Normal(3));
            Dsp.Mix(tone, 0, Dsp.Replay(knock, key.LogBetween(0.85, 1.18), samples), knockGain);
            return new Tone(tone, (int)(0.4 * riseSamples), velocity);
        }
    }
}
