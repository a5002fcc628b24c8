using LiveTranscriber.IO;
using LiveTranscriber.IO.Midi;

namespace LiveTranscriber.Trainer.Synthesis;

/// <summary>
/// Plays what the MIDI files have too little of: every key, any chord, octaves, repeated chords, fast repeats, trills and runs.
/// </summary>
internal sealed class Improviser(Random random)
{
    private readonly List<Note> presses = [];
    private readonly List<PedalSpan> pedal = [];
    private double touch, unevenness;

    public Performance Play(double fromSeconds, double toSeconds)
    {
        for (double start = fromSeconds; start < toSeconds;)
        {
            double end = start + random.Between(0.8, 2.6);
            (touch, unevenness) = (random.Between(30, 100), random.Between(4, 15));
            if (random.Chance(0.4))
            {
                pedal.Add(new PedalSpan(start + random.Between(0, 0.2), end - random.Between(0.02, 0.2)));
            }

            double style = random.NextDouble();
            if (style < 0.5)
            {
                Chords(start, end, random.LogBetween(0.12, 0.7), moreNotes: style < 0.15 ? 0 : 0.68);
            }
            else
            {
                Figure(start, end, style < 0.68 ? 0 : style < 0.86 ? random.Pick([1, 1, 2, 2, 2, 3, 7, 12]) : null);
                if (random.Chance(0.5))
                {
                    Chords(start, end, random.Between(0.3, 1), moreNotes: 0.5);
                }
            }

            start = end + (random.Chance(0.15) ? random.Between(0.3, 1.5) : 0);
        }

        return new Performance(presses, pedal);
    }

    private int AnyPitch() => random.Chance(0.6) ? random.Next(Keyboard.LowestPitch, Keyboard.HighestPitch + 1) : random.Next(36, 90);

    private void Chords(double start, double end, double gapSeconds, double moreNotes)
    {
        double repeats = random.Chance(0.35) ? 0.75 : 0;
        List<int> chord = [];
        for (double time = start + random.Between(0, 0.05); time < end - 0.05; time += gapSeconds * random.Between(0.7, 1.4))
        {
            double length = gapSeconds * random.LogBetween(0.25, 1.8), spread = random.Chance(0.4) ? 0.002 : 0.012;
            chord = chord.Count > 0 && random.Chance(repeats) ? chord : Chord(moreNotes);
            chord.ForEach(pitch => Press(time + random.Normal(spread), length * random.Between(0.85, 1.15), pitch));
        }
    }

    private List<int> Chord(double moreNotes)
    {
        List<int> pitches = [AnyPitch()];
        while (random.Chance(moreNotes))
        {
            int interval = random.Chance(0.3) ? random.Pick([12, 12, 12, 24, 19]) : random.Next(1, 10);
            pitches.Add(random.Chance(0.2) ? AnyPitch() : pitches[^1] + (random.Chance(0.75) ? interval : -interval));
        }

        return pitches;
    }

    /// <summary>Two keys in turn, an interval apart (0 repeats one key), or a run where there is no interval.</summary>
    private void Figure(double start, double end, int? interval)
    {
        double gap = 1 / (interval == 0 ? random.Between(5, 14) : random.Between(7, 17));
        double held = interval == 0 ? random.Between(0.35, 0.7) : random.Between(0.6, 1.4);
        int pitch = random.Chance(0.5) ? AnyPitch() : random.Next(48, 96), direction = random.Pick([-1, 1]),
            widest = random.Pick([1, 2, 2, 5]);
        int doubling = random.Chance(0.2) ? random.Pick([-12, 12, 4, 3, -24]) : 0;
        for (double time = start; time < end - gap; time += gap * random.Between(0.9, 1.1))
        {
            Press(time, gap * held, pitch);
            if (doubling != 0)
            {
                Press(time + random.Normal(0.005), gap * held, pitch + doubling);
            }

            pitch += direction * (interval ?? random.Next(1, widest + 1));
            direction = interval is not null || !Keyboard.Contains(pitch) || random.Chance(0.08) ? -direction : direction;
        }
    }

    private void Press(double time, double length, int pitch)
    {
        if (Keyboard.Contains(pitch) && !presses.Exists(other => other.Pitch == pitch && Math.Abs(other.Onset - time) < 0.06))
        {
            presses.Add(new Note(time, time + Math.Max(0.03, length), pitch, (int)Math.Clamp(touch + random.Normal(unevenness), 16, 127)));
        }
    }
}
