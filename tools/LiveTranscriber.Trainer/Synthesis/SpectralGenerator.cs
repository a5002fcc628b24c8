using System.Numerics;
using LiveTranscriber.Features;
using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Training;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>Li's algorithm for making reading windows from spectral bases, with the paper's distributions.</summary>
internal sealed class SpectralGenerator
{
    private const int EarliestChord = -130, LatestChord = 10, LeadFrames = 14, NoteFrames = 135;
    private const double MeanChords = 6, LastNoteChance = 0.4, ShiftSpread = 0.5, DampedShare = 0.05, NoiseMagnitude = 0.003;

    private static readonly int[] Velocities = [30, 60, 90, 120];

    private readonly CqtSettings settings;

    /// <summary>The place in the reading window, from its oldest spectrum, that the labels are about.</summary>
    private readonly int labelledFrame;

    /// <summary>[basis][key][frame * bin], with the strike at <see cref="LeadFrames"/>.</summary>
    private readonly Vector2[][][] bases;

    public SpectralGenerator(IEnumerable<IInstrument> instruments, CqtSettings settings, double lookAheadFrames)
    {
        this.settings = settings;
        labelledFrame = settings.StackFrames - 1 - (int)Math.Round(lookAheadFrames - (settings.MaxSamples / 2.0 / settings.HopSamples));
        bases = [.. instruments.SelectMany(_ => Velocities, (instrument, velocity) => (instrument, velocity)).Index().AsParallel()
            .AsOrdered()
            .Select(basis => Record(basis.Item.instrument, basis.Item.velocity, new Random(basis.Index)))];
    }

    /// <summary>Reading windows that have nothing to do with each other, one for each frame of the example.</summary>
    public Example Next(Random random, int windows)
    {
        int size = settings.FrameSize();
        float[] features = new float[windows * size], targets = BinaryObjective.AllFalse(windows);
        var sum = new Vector2[size];
        for (int window = 0; window < windows;)
        {
            Array.Clear(sum);
            List<(int Pitch, int Frame)> strikes = AddChords(sum, random);
            if (!Array.Exists(sum, value => value.Length() > FeedForward.SilentMagnitude))
            {
                continue;
            }

            for (int i = 0; i < size; i++)
            {
                features[(window * size) + i] = sum[i].Length() + (random.NextSingle() * (float)NoiseMagnitude);
            }

            foreach ((int pitch, int frame) in strikes.Where(strike => Math.Abs(strike.Frame) <= OnsetObjective.UnknownFrames))
            {
                BinaryObjective.Set(targets, window, pitch, known: frame == 0);
            }

            window++;
        }

        return new Example(features, targets);
    }

    private List<(int Pitch, int Frame)> AddChords(Vector2[] sum, Random random)
    {
        Vector2[][] basis = random.Pick(bases);
        List<(int Pitch, int Frame)> strikes = [];

        // The number of unit-rate arrivals within a time is Poisson.
        for (double arrival = -Math.Log(1 - random.NextDouble()); arrival < MeanChords; arrival -= Math.Log(1 - random.NextDouble()))
        {
            (int chordFrame, double chordGain) = (random.Next(EarliestChord, LatestChord + 1), random.Between(0.1, 1));
            HashSet<int> keys = [];
            while (keys.Count < Keyboard.Keys && (!keys.Add(random.Next(Keyboard.Keys)) || !random.Chance(LastNoteChance)))
            {
            }

            foreach (int key in keys)
            {
                int frame = chordFrame + (int)Math.Round(random.Normal(ShiftSpread));
                Complex gain = Complex.FromPolarCoordinates(chordGain * random.Between(0.1, 1), random.Between(0, 2 * Math.PI));
                Add(sum, basis[key], frame, gain,
                    dampedAt: random.Chance(DampedShare) ? random.Next(settings.StackFrames) : settings.StackFrames);
                strikes.Add((key + Keyboard.LowestPitch, frame));
            }
        }

        return strikes;
    }

    private void Add(Vector2[] sum, Vector2[] note, int onsetFrame, Complex gain, int dampedAt)
    {
        for (int frame = 0; frame < settings.StackFrames; frame++)
        {
            gain /= frame > dampedAt ? Math.E : 1;
            int source = frame - labelledFrame - onsetFrame + LeadFrames;
            if (source is >= 0 and < LeadFrames + NoteFrames)
            {
                Vector2 along = new((float)gain.Real, (float)gain.Imaginary), across = new(-along.Y, along.X);
                Span<Vector2> values = note.AsSpan(source * settings.Bins, settings.Bins),
                    target = sum.AsSpan(frame * settings.Bins, values.Length);
                for (int bin = 0; bin < values.Length; bin++)
                {
                    target[bin] += (values[bin].X * along) + (values[bin].Y * across);
                }
            }
        }
    }

    /// <summary>Each note's spectrogram, scaled to a maximum of 1. Its strike lies anywhere within half a hop of its frame.</summary>
    private Vector2[][] Record(IInstrument instrument, int velocity, Random random)
    {
        var cqt = new SlidingCqt(settings.Layout());
        ToneMaker makeTone = instrument.Draw(random, settings.SampleRate, vary: false);
        int hop = settings.HopSamples, centreFrames = settings.MaxSamples / 2 / hop;
        float[] real = new float[settings.Bins], imaginary = new float[settings.Bins];
        return [.. Enumerable.Range(Keyboard.LowestPitch, Keyboard.Keys).Select(pitch =>
        {
            float[] samples = new float[(LeadFrames + NoteFrames + centreFrames) * hop];
            Tone tone = makeTone(pitch, velocity, 0, samples.Length, random);
            int strike = ((LeadFrames + 1 + centreFrames) * hop) - (settings.MaxSamples / 2) + random.Next(-hop / 2, hop / 2);
            Dsp.Mix(samples, strike - tone.AttackSample, tone.Samples, 1);
            var spectra = new Vector2[(LeadFrames + NoteFrames) * settings.Bins];
            cqt.Reset();
            for (int frame = -centreFrames; frame < LeadFrames + NoteFrames; frame++)
            {
                cqt.Transform(samples.AsSpan((frame + centreFrames) * hop, hop), real, imaginary);
                for (int bin = 0; frame >= 0 && bin < settings.Bins; bin++)
                {
                    spectra[(frame * settings.Bins) + bin] = new Vector2(real[bin], imaginary[bin]);
                }
            }

            float peak = Math.Max(1e-9f, spectra.Max(value => value.Length()));
            return Array.ConvertAll(spectra, value => value / peak);
        })];
    }
}
