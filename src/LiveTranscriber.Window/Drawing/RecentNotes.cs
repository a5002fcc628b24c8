using LiveTranscriber.Window.Protocol;

namespace LiveTranscriber.Window.Drawing;

/// <summary>A note or a stretch of pedal on the window's own clock. It has no end while it lasts.</summary>
internal readonly record struct Stroke(int Pitch, int Velocity, double Start, double End = double.PositiveInfinity);

/// <summary>What was played in the last few seconds, and what is down now.</summary>
internal sealed class RecentNotes
{
    public const double KeptSeconds = 7;

    /// <summary>The pedal is held and released as one more key.</summary>
    public const int PedalPitch = 128;

    /// <summary>More than two hands play in that time, and few enough to draw when audio comes faster than real time.</summary>
    private const int MaxStrokes = 600;

    private readonly List<Stroke> strokes = [];
    private readonly int[] velocities = new int[PedalPitch + 1];

    /// <summary>In the order of their starts.</summary>
    public IReadOnlyList<Stroke> Strokes => strokes;

    /// <summary>0 for a key that is up.</summary>
    public int Velocity(int pitch) => velocities[pitch];

    public void Add(KeyMove move, double nowSeconds)
    {
        if (Keyboard.Contains(move.Pitch))
        {
            Move(move.Pitch, move.Velocity, nowSeconds - move.AgeSeconds);
        }
    }

    public void Add(PedalMove move, double nowSeconds) => Move(PedalPitch, move.IsDown ? 127 : 0, nowSeconds - move.AgeSeconds);

    public void ReleaseAll(double nowSeconds)
    {
        for (int pitch = 0; pitch < velocities.Length; pitch++)
        {
            Move(pitch, 0, nowSeconds);
        }
    }

    public void Forget(double nowSeconds) => strokes.RemoveAll(stroke => stroke.End < nowSeconds - KeptSeconds);

    private void Move(int pitch, int velocity, double seconds)
    {
        int held = velocities[pitch] > 0 ? strokes.FindLastIndex(stroke => stroke.Pitch == pitch) : -1;
        if (held >= 0)
        {
            strokes[held] = strokes[held] with { End = Math.Max(seconds, strokes[held].Start) };
        }

        velocities[pitch] = velocity;
        if (velocity > 0)
        {
            // Only one stroke for each key has no end, so there is always one to drop.
            if (strokes.Count == MaxStrokes)
            {
                strokes.RemoveAt(strokes.FindIndex(stroke => double.IsFinite(stroke.End)));
            }

            strokes.Add(new Stroke(pitch, velocity, seconds));
        }
    }
}
