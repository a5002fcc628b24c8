using System.Runtime.CompilerServices;

namespace LiveTranscriber.Inference.Kernels.Forms;

/// <summary>One place in each of four rows of an operand.</summary>
internal readonly unsafe struct Tile
{
    public readonly byte* A, B, C, D;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tile(Operand* operand, int* rows, nint atByte)
    {
        byte* start = operand->Start + atByte;
        int rowBytes = operand->RowBytes;
        A = start + (uint)(rows[0] * rowBytes);
        B = start + (uint)(rows[1] * rowBytes);
        C = start + (uint)(rows[2] * rowBytes);
        D = start + (uint)(rows[3] * rowBytes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tile(in Tile from, nint bytesOn)
    {
        A = from.A + bytesOn;
        B = from.B + bytesOn;
        C = from.C + bytesOn;
        D = from.D + bytesOn;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tile(byte* first, nint rowBytes)
    {
        A = first;
        B = first + rowBytes;
        C = first + (2 * rowBytes);
        D = first + (3 * rowBytes);
    }
}
