using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace LiveTranscriber.Inference.Kernels.Forms;

/// <summary>One step of a matrix product. Each lane is an output, and a word holds one float or four bytes.</summary>
internal interface IProduct<T>
{
    static virtual bool InBytes => true;

    /// <summary>Whether it adds four products in 16 bits before it widens them, which saves a quarter of the multiplications.</summary>
    static virtual bool AddsInShorts => false;

    /// <summary>What <see cref="Prepare"/> takes from each byte.</summary>
    static virtual int ByteOffset => 0;

    static virtual T Prepare(T word) => word;

    /// <summary>Adds the products of two words of input with their weights.</summary>
    static abstract T Add(T sum, T x, T first, T y, T second);

    /// <summary>With <see cref="AddsInShorts"/>, one word's products, with each two neighbours added in 16 bits.</summary>
    static virtual T ToShorts(T word, T weights) => throw new NotSupportedException();

    static virtual T AddShorts(T a, T b) => throw new NotSupportedException();

    /// <summary>Adds both of a lane's short sums to its wide one.</summary>
    static virtual T AddWidened(T sum, T shorts) => throw new NotSupportedException();
}

internal readonly struct FloatProduct<T, TLanes> : IProduct<T>
    where TLanes : struct, ILanes<T>
{
    public static bool InBytes => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Add(T sum, T x, T first, T y, T second) =>
        TLanes.Add(sum, TLanes.Add(TLanes.Multiply(x, first), TLanes.Multiply(y, second)));
}

/// <summary>What every other product of bytes must equal.</summary>
internal readonly struct PlainProduct : IProduct<int>
{
    public static int Add(int sum, int x, int first, int y, int second)
    {
        for (int shift = 0; shift < 32; shift += 8)
        {
            sum += (byte)(x >> shift) * (sbyte)(first >> shift);
            sum += (byte)(y >> shift) * (sbyte)(second >> shift);
        }

        return sum;
    }
}

internal readonly struct Ssse3Product : IProduct<Vector128<int>>
{
    public static bool AddsInShorts => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Add(Vector128<int> sum, Vector128<int> x, Vector128<int> first, Vector128<int> y, Vector128<int> second) =>
        AddWidened(sum, AddShorts(ToShorts(x, first), ToShorts(y, second)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> ToShorts(Vector128<int> word, Vector128<int> weights) =>
        Ssse3.MultiplyAddAdjacent(word.AsByte(), weights.AsSByte()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddShorts(Vector128<int> a, Vector128<int> b) => (a.AsInt16() + b.AsInt16()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddWidened(Vector128<int> sum, Vector128<int> shorts) =>
        Sse2.MultiplyAddAdjacent(shorts.AsInt16(), Vector128<short>.One) + sum;
}

internal readonly struct Avx2Product : IProduct<Vector256<int>>
{
    public static bool AddsInShorts => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Add(Vector256<int> sum, Vector256<int> x, Vector256<int> first, Vector256<int> y, Vector256<int> second) =>
        AddWidened(sum, AddShorts(ToShorts(x, first), ToShorts(y, second)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> ToShorts(Vector256<int> word, Vector256<int> weights) =>
        Avx2.MultiplyAddAdjacent(word.AsByte(), weights.AsSByte()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> AddShorts(Vector256<int> a, Vector256<int> b) => (a.AsInt16() + b.AsInt16()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> AddWidened(Vector256<int> sum, Vector256<int> shorts) =>
        Avx2.MultiplyAddAdjacent(shorts.AsInt16(), Vector256<short>.One) + sum;
}

internal readonly struct Avx512Product : IProduct<Vector512<int>>
{
    public static bool AddsInShorts => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> Add(Vector512<int> sum, Vector512<int> x, Vector512<int> first, Vector512<int> y, Vector512<int> second) =>
        AddWidened(sum, AddShorts(ToShorts(x, first), ToShorts(y, second)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> ToShorts(Vector512<int> word, Vector512<int> weights) =>
        Avx512BW.MultiplyAddAdjacent(word.AsByte(), weights.AsSByte()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> AddShorts(Vector512<int> a, Vector512<int> b) => (a.AsInt16() + b.AsInt16()).AsInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<int> AddWidened(Vector512<int> sum, Vector512<int> shorts) =>
        Avx512BW.MultiplyAddAdjacent(shorts.AsInt16(), Vector512<short>.One) + sum;
}

internal readonly struct VnniProduct : IProduct<Vector256<int>>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Add(Vector256<int> sum, Vector256<int> x, Vector256<int> first, Vector256<int> y, Vector256<int> second) =>
        AvxVnni.MultiplyWideningAndAdd(AvxVnni.MultiplyWideningAndAdd(sum, x.AsByte(), first.AsSByte()), y.AsByte(), second.AsSByte());
}

/// <summary>Arm multiplies signed bytes only by signed ones.</summary>
internal readonly struct NeonProduct : IProduct<Vector128<int>>
{
    public static int ByteOffset => 128;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Prepare(Vector128<int> word) => word ^ Vector128.Create((byte)ByteOffset).AsInt32();

    /// <summary>Four products of a signed byte and seven bits always fit in 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Add(Vector128<int> sum, Vector128<int> x, Vector128<int> first, Vector128<int> y, Vector128<int> second)
    {
        Vector128<short> lower = AdvSimd.MultiplyWideningLower(x.AsSByte().GetLower(), first.AsSByte().GetLower());
        Vector128<short> upper = AdvSimd.MultiplyWideningUpper(x.AsSByte(), first.AsSByte());
        lower = AdvSimd.MultiplyWideningLowerAndAdd(lower, y.AsSByte().GetLower(), second.AsSByte().GetLower());
        upper = AdvSimd.MultiplyWideningUpperAndAdd(upper, y.AsSByte(), second.AsSByte());
        return AdvSimd.AddPairwiseWideningAndAdd(sum, AdvSimd.Arm64.AddPairwise(lower, upper));
    }
}

internal readonly struct NeonDotProduct : IProduct<Vector128<int>>
{
    public static int ByteOffset => NeonProduct.ByteOffset;

    public static Vector128<int> Prepare(Vector128<int> word) => NeonProduct.Prepare(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> Add(Vector128<int> sum, Vector128<int> x, Vector128<int> first, Vector128<int> y, Vector128<int> second) =>
        Dp.DotProduct(Dp.DotProduct(sum, x.AsSByte(), first.AsSByte()), y.AsSByte(), second.AsSByte());
}
