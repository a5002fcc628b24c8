namespace LiveTranscriber.Cli.Screen;

/// <summary>
/// The 88 keys in 78 columns, and the notes rising from them. It draws in half cells: a white key is three wide at its
/// front, and at the back the twelve keys of an octave share those 21.
/// </summary>
internal sealed class KeyboardPicture
{
    public const int KeyboardRows = 4;
    private const int Halves = 52 * 3, LeftColumn = 1;
    private const byte Ivory = 255, ShadedIvory = 251, Ebony = 234, Guide = 238, Label = 245;

    private static readonly int[] BackWidths = [2, 2, 1, 2, 2, 2, 2, 1, 2, 1, 2, 2];

    /// <summary>From soft to loud: blue, green, yellow, red.</summary>
    private static readonly byte[] Heat = [27, 33, 39, 44, 42, 76, 148, 220, 214, 208, 202, 196];

    private readonly int[] backPitches, frontPitches;
    private readonly byte[] down = new byte[128];

    /// <summary>The velocity of each pitch in each row of the roll, newest first.</summary>
    private readonly byte[] roll = new byte[128 * Canvas.MaxRows];

    public KeyboardPicture()
    {
        IEnumerable<int> pitches = Enumerable.Range(Keyboard.LowestPitch, Keyboard.Keys);
        frontPitches = [.. pitches.Where(pitch => !Keyboard.IsBlack(pitch)).SelectMany(pitch => Enumerable.Repeat(pitch, 3))];
        backPitches = [.. pitches.SelectMany(pitch => Enumerable.Repeat(pitch, pitch switch
        {
            Keyboard.LowestPitch => 2,
            Keyboard.HighestPitch => 3,
            _ => BackWidths[pitch % 12],
        }))];
    }

    /// <summary>Velocity 0 lets the key go. A note too short to last until the next row still leaves its mark.</summary>
    public void Set(int pitch, int velocity)
    {
        down[pitch] = (byte)velocity;
        roll[pitch] = velocity > 0 ? (byte)velocity : roll[pitch];
    }

    public void Scroll()
    {
        roll.AsSpan(0, roll.Length - 128).CopyTo(roll.AsSpan(128));
        down.CopyTo(roll, 0);
    }

    /// <summary>Fills the rows from <paramref name="top"/> up to <paramref name="bottom"/>, with the keyboard lowest.</summary>
    public void Draw(Canvas canvas, int top, int bottom)
    {
        int keys = bottom - KeyboardRows;
        for (int row = top; row < keys; row++)
        {
            DrawRow(canvas.At(row, LeftColumn), backPitches, roll.AsSpan((keys - 1 - row) * 128, 128), isKeyboard: false);
        }

        DrawRow(canvas.At(keys, LeftColumn), backPitches, down, isKeyboard: true);
        DrawRow(canvas.At(keys + 1, LeftColumn), backPitches, down, isKeyboard: true);
        DrawRow(canvas.At(keys + 2, LeftColumn), frontPitches, down, isKeyboard: true);
        for (int pitch = 24; pitch <= Keyboard.HighestPitch; pitch += 12)
        {
            canvas.At(keys + 3, LeftColumn + (Array.IndexOf(frontPitches, pitch) / 2)).Text(PlainView.Names[pitch], Label);
        }
    }

    private static byte HeatOf(int velocity) => Heat[Math.Clamp((velocity - 20) * Heat.Length / 90, 0, Heat.Length - 1)];

    private static Cell InColour(byte left, byte right) =>
        left == right ? new Cell(' ', 0, left) : left == 0 ? new Cell('▐', right) : new Cell('▌', left, right);

    /// <summary>Without colour, weight shows velocity: a soft note is shaded and a loud one solid.</summary>
    private static Cell InShades(int left, int right, char unlit) => new(
        left > 0 && right > 0 ? (Math.Max(left, right) < 50 ? '▒' : Math.Max(left, right) < 80 ? '▓' : '█') : left > 0 ? '▌' : right > 0
            ? '▐'
            : unlit);

    private void DrawRow(Canvas canvas, int[] pitches, ReadOnlySpan<byte> velocities, bool isKeyboard)
    {
        for (int half = 0; half < Halves; half += 2)
        {
            int left = pitches[half], right = pitches[half + 1];
            bool startsOctave = right % 12 == 0 && (half == 0 || pitches[half - 1] != right);
            if (!isKeyboard && velocities[left] + velocities[right] == 0)
            {
                canvas.Put(startsOctave ? new Cell('·', Guide) : new Cell(' '));
            }
            else if (canvas.HasColour)
            {
                canvas.Put(InColour(Colour(half, velocities[left]), Colour(half + 1, velocities[right])));
            }
            else
            {
                canvas.Put(InShades(
                    velocities[left], velocities[right], pitches == frontPitches ? '_' : Keyboard.IsBlack(left) ? '#' : '|'));
            }
        }

        // White keys alternate in shade, since there is no room for a line between them.
        byte Colour(int half, int velocity) => velocity > 0 ? HeatOf(velocity)
            : !isKeyboard ? (byte)0
            : Keyboard.IsBlack(pitches[half]) ? Ebony
            : half / 3 % 2 == 0 ? Ivory : ShadedIvory;
    }
}
