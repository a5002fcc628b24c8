using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace LiveTranscriber.Inference.Kernels.Forms;

/// <summary>Arithmetic on the floats in a register of 32-bit lanes, <typeparamref name="T"/>.</summary>
internal unsafe interface ILanes<T>
{
    /// <summary>How wide a tile the processor's registers hold.</summary>
    static abstract int TileVectors { get; }

    static abstract T Broadcast(int* word);

    static abstract T Create(float value);

    static abstract T ToFloats(T a);

    static abstract T Add(T a, T b);

    static abstract T Multiply(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>Rounds four rows to the nearest bytes, with ties to even.</summary>
    static abstract void StoreBytes(T a, T b, T c, T d, in Tile at);
}

internal readonly unsafe struct OneLane : ILanes<int>
{
    public static int TileVectors => 2;

    public static int Broadcast(int* word) => *word;

    public static int Create(float value) => BitConverter.SingleToInt32Bits(value);

    public static int ToFloats(int a) => Create(a);

    public static int Add(int a, int b) => Create(Float(a) + Float(b));

    public static int Multiply(int a, int b) => Create(Float(a) * Float(b));

    public static int Max(int a, int b) => Float(a) > Float(b) ? a : b;

    public static void StoreBytes(int a, int b, int c, int d, in Tile at)
    {
        *at.A = Round(a);
        *at.B = Round(b);
        *at.C = Round(c);
        *at.D = Round(d);
    }

    private static float Float(int bits) => BitConverter.Int32BitsToSingle(bits);

    private static byte Round(int bits) => (byte)Math.Clamp(MathF.Round(Float(bits)), 0, byte.MaxValue);
}

internal readonly unsafe struct Lanes128 : ILanes<Vector128<int>>
{
    public static int TileVectors => AdvSimd.IsSupported ? 4 : 2;

    public static Vector128<int> Broadcast(int* word) => Vector128.Create(*word);

    public static Vector128<int> Create(float value) => Vector128.Create(value).AsInt32();

    public static Vector128<int> ToFloats(Vector128<int> a) => Vector128.ConvertToSingle(a).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Add(Vector128<int> a, Vector128<int> b) => (a.AsSingle() + b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Multiply(Vector128<int> a, Vector128<int> b) => (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Max(Vector128<int> a, Vector128<int> b) => Vector128.MaxNative(a.AsSingle(), b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Vector128<int> a, Vector128<int> b, Vector128<int> c, Vector128<int> d, in Tile at)
    {
        Vector128<int> rows = (AdvSimd.IsSupported
            ? AdvSimd.ExtractNarrowingSaturateUnsignedUpper(AdvSimd.ExtractNarrowingSaturateUnsignedLower(Round(a, b)), Round(c, d))
            : Sse2.PackUnsignedSaturate(Round(a, b), Round(c, d))).AsInt32();
        *(int*)at.A = rows[0];
        *(int*)at.B = rows[1];
        *(int*)at.C = rows[2];
        *(int*)at.D = rows[3];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<short> Round(Vector128<int> a, Vector128<int> b) => AdvSimd.IsSupported
        ? AdvSimd.ExtractNarrowingSaturateUpper(AdvSimd.ExtractNarrowingSaturateLower(Round(a)), Round(b))
        : Sse2.PackSignedSaturate(Round(a), Round(b));

    /// <summary>On x86 a float beyond the integers becomes the lowest of them, so the upper limit comes first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Round(Vector128<int> a) => AdvSimd.IsSupported
        ? AdvSimd.ConvertToInt32RoundToEven(a.AsSingle())
        : Sse2.ConvertToVector128Int32(Sse.Min(a.AsSingle(), Vector128.Create(255f)));
}

internal readonly unsafe struct Lanes256 : ILanes<Vector256<int>>
{
    public static int TileVectors => 2;

    public static Vector256<int> Broadcast(int* word) => Vector256.Create(*word);

    public static Vector256<int> Create(float value) => Vector256.Create(value).AsInt32();

    public static Vector256<int> ToFloats(Vector256<int> a) => Vector256.ConvertToSingle(a).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Add(Vector256<int> a, Vector256<int> b) => (a.AsSingle() + b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Multiply(Vector256<int> a, Vector256<int> b) => (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Max(Vector256<int> a, Vector256<int> b) => Vector256.MaxNative(a.AsSingle(), b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Vector256<int> a, Vector256<int> b, Vector256<int> c, Vector256<int> d, in Tile at)
    {
        // Packing works within each 128 bits, so the rows' words come out interleaved.
        Vector256<byte> packed =
            Avx2.PackUnsignedSaturate(Avx2.PackSignedSaturate(Round(a), Round(b)), Avx2.PackSignedSaturate(Round(c), Round(d)));
        Vector256<double> rows = Avx2.PermuteVar8x32(packed.AsInt32(), Vector256.Create(0, 4, 1, 5, 2, 6, 3, 7)).AsDouble();
        Vector128<double> lower = rows.GetLower(), upper = rows.GetUpper();
        Sse2.StoreLow((double*)at.A, lower);
        Sse2.StoreHigh((double*)at.B, lower);
        Sse2.StoreLow((double*)at.C, upper);
        Sse2.StoreHigh((double*)at.D, upper);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Round(Vector256<int> a) => Avx.ConvertToVector256Int32(Avx.Min(a.AsSingle(), Vector256.Create(255f)));
}

internal readonly unsafe struct Lanes512 : ILanes<Vector512<int>>
{
    public static int TileVectors => 4;

    public static Vector512<int> Broadcast(int* word) => Vector512.Create(*word);

    public static Vector512<int> Create(float value) => Vector512.Create(value).AsInt32();

    public static Vector512<int> ToFloats(Vector512<int> a) => Vector512.ConvertToSingle(a).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> Add(Vector512<int> a, Vector512<int> b) => (a.AsSingle() + b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> Multiply(Vector512<int> a, Vector512<int> b) => (a.AsSingle() * b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> Max(Vector512<int> a, Vector512<int> b) => Vector512.MaxNative(a.AsSingle(), b.AsSingle()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreBytes(Vector512<int> a, Vector512<int> b, Vector512<int> c, Vector512<int> d, in Tile at)
    {
        Vector512<byte> packed =
            Avx512BW.PackUnsignedSaturate(Avx512BW.PackSignedSaturate(Round(a), Round(b)), Avx512BW.PackSignedSaturate(Round(c), Round(d)));
        Vector512<int> rows =
            Avx512F.PermuteVar16x32(packed.AsInt32(), Vector512.Create(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
        Avx512F.ExtractVector128(rows, 0).Store((int*)at.A);
        Avx512F.ExtractVector128(rows, 1).Store((int*)at.B);
        Avx512F.ExtractVector128(rows, 2).Store((int*)at.C);
        Avx512F.ExtractVector128(rows, 3).Store((int*)at.D);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<int> Round(Vector512<int> a) =>
        Avx512F.ConvertToVector512Int32(Avx512F.Min(a.AsSingle(), Vector512.Create(255f)));
}
