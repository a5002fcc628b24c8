using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using TorchSharp;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>
/// The product of very many rows with a small matrix, and perhaps a ReLU. In floats on a CPU, libtorch first clears the result and
/// repacks both sides, and reaches under half of an AMD processor's speed. Here the matrix stays in the cache as it is, and
/// each stretch of rows gives both of its gradients while it is there.
/// </summary>
internal sealed unsafe class ThinProduct : autograd.SingleTensorFunction<ThinProduct>
{
    private const int Lanes = 8, TileRows = 6, StretchRows = 16 * TileRows;
    private const int FewestRows = 1024, MostWeights = 1 << 15;

    public override string Name => nameof(ThinProduct);

    /// <param name="x">[..., input].</param>
    /// <param name="matrix">[input, output].</param>
    public static Tensor Apply(Tensor x, Tensor matrix, bool relu)
    {
        bool isThin = x.numel() >= FewestRows * x.size(-1) && matrix.numel() <= MostWeights;
        bool fitsLanes = matrix.size(1) % Lanes == 0 && (!x.requires_grad || matrix.size(0) % Lanes == 0);
        if (isThin && fitsLanes && Fma.IsSupported && x.device_type == DeviceType.CPU && x.dtype == ScalarType.Float32)
        {
            return apply(x, matrix, relu);
        }

        return relu ? x.matmul(matrix).relu() : x.matmul(matrix);
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        var given = (Tensor)vars[0];
        Tensor x = given.contiguous(), matrix = ((Tensor)vars[1]).contiguous();
        bool relu = (bool)vars[2];
        (int inputs, int outputs) = ((int)matrix.size(0), (int)matrix.size(1));
        Tensor y = empty([.. x.shape[..^1], outputs]);
        float* source = First(x), weights = First(matrix), target = First(y);
        for (long row = 0, rows = x.numel() / inputs; row < rows; row += StretchRows)
        {
            int count = (int)Math.Min(StretchRows, rows - row);
            var product = new Product(source + (row * inputs), inputs, 1, weights, target + (row * outputs), count, inputs, outputs);
            product.Run(new Ahead(source, row, inputs), new Ahead(target, row, outputs), floor: relu ? 0 : float.NegativeInfinity);
        }

        ctx.save_data(nameof(Saved), new Saved(x, matrix, relu ? y.detach() : null, given.requires_grad));
        return y;
    }

    public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        (Tensor x, Tensor matrix, Tensor? rectified, bool wantsInputGradient) = (Saved)ctx.get_data(nameof(Saved));
        (int inputs, int outputs) = ((int)matrix.size(0), (int)matrix.size(1));
        Tensor matrixGradient = zeros(inputs, outputs), passed = empty(StretchRows, outputs);
        Tensor? inputGradient = wantsInputGradient ? empty(x.shape) : null;
        float* source = First(x), gradient = First(grad_output.contiguous()), turned = First(matrix.t().contiguous());
        float* y = First(rectified), scratch = First(passed), toMatrix = First(matrixGradient), toInput = First(inputGradient);
        for (long row = 0, rows = x.numel() / inputs; row < rows; row += StretchRows)
        {
            int count = (int)Math.Min(StretchRows, rows - row);
            float* stretch = gradient + (row * outputs);
            if (y != null)
            {
                PassWherePositive(y + (row * outputs), stretch, scratch, count * outputs);
                stretch = scratch;
            }

            if (toInput != null)
            {
                new Product(stretch, outputs, 1, turned, toInput + (row * inputs), count, outputs, inputs)
                    .Run(new Ahead(source, row, inputs), new Ahead(toInput, row, inputs));
            }

            new Product(source + (row * inputs), 1, inputs, stretch, toMatrix, inputs, count, outputs)
                .Run(new Ahead(gradient, row, outputs), y == null && toInput == null ? new Ahead(source, row, inputs) : new Ahead(y, row, outputs), adds: true);
        }

        return [inputGradient!, matrixGradient, null!];
    }

    private static float* First(Tensor? x) => x is null ? null : (float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(x.bytes));

    private static void PassWherePositive(float* y, float* gradient, float* passed, int count)
    {
        for (int i = 0; i < count; i += Lanes)
        {
            (Vector256.Load(gradient + i) & Vector256.GreaterThan(Vector256.Load(y + i), Vector256<float>.Zero)).Store(passed + i);
        }
    }

    private sealed record Saved(Tensor X, Tensor Matrix, Tensor? Rectified, bool WantsInputGradient);

    /// <summary>[rows, depth] times [depth, columns]. The left side has steps of its own, so it may be read turned over.</summary>
    private readonly struct Product(float* left, nint rowStep, nint depthStep, float* right, float* result, int rows, int depth, int columns)
    {
        /// <summary>Meanwhile it fetches two other stretches from memory, a little before each tile.</summary>
        public void Run(Ahead first, Ahead second, bool adds = false, float floor = float.NegativeInfinity)
        {
            int tiles = (rows + TileRows - 1) / TileRows * ((columns + Lanes) / (2 * Lanes));
            for (int row = 0; row < rows; row += TileRows)
            {
                for (int column = 0; column < columns; column += 2 * Lanes)
                {
                    first.Fetch(tiles);
                    second.Fetch(tiles);
                    RunTile(row, column, adds, floor);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Accumulate(float* x, Vector256<float> first, Vector256<float> second, ref Vector256<float> a, ref Vector256<float> b)
        {
            Vector256<float> value = Avx.BroadcastScalarToVector256(x);
            a = Fma.MultiplyAdd(value, first, a);
            b = Fma.MultiplyAdd(value, second, b);
        }

        /// <summary>Where the rows or the columns run out, a tile works out the last ones twice, and stores them once.</summary>
        [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
        private void RunTile(int row, int column, bool adds, float floor)
        {
            int last = Math.Min(TileRows, rows - row) - 1;
            nint second = column + Lanes < columns ? Lanes : 0, along = depthStep, across = columns;
            nint r1 = Math.Min(1, last) * rowStep, r2 = Math.Min(2, last) * rowStep, r3 = Math.Min(3, last) * rowStep;
            nint r4 = Math.Min(4, last) * rowStep, r5 = last * rowStep;
            Vector256<float> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            Vector256<float> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
            float* x = left + (row * rowStep);
            for (float* w = right + column, end = w + (depth * across); w < end; w += across, x += along)
            {
                Vector256<float> u = Vector256.Load(w), v = Vector256.Load(w + second);
                Accumulate(x, u, v, ref a0, ref b0);
                Accumulate(x + r1, u, v, ref a1, ref b1);
                Accumulate(x + r2, u, v, ref a2, ref b2);
                Accumulate(x + r3, u, v, ref a3, ref b3);
                Accumulate(x + r4, u, v, ref a4, ref b4);
                Accumulate(x + r5, u, v, ref a5, ref b5);
            }

            var store = new RowStore(result + (row * across) + column, across, second, last, adds, floor);
            store.Put(0, a0, b0);
            store.Put(1, a1, b1);
            store.Put(2, a2, b2);
            store.Put(3, a3, b3);
            store.Put(4, a4, b4);
            store.Put(5, a5, b5);
        }
    }

    /// <summary>The stretch of a tensor's rows that follows the present one.</summary>
    private struct Ahead(float* tensor, long row, int width)
    {
        private const int LineFloats = 16;

        private float* next = tensor + ((row + StretchRows) * width);

        public void Fetch(int parts)
        {
            for (int lines = (StretchRows / LineFloats * width / parts) + 1; lines > 0 && tensor != null; lines--, next += LineFloats)
            {
                Cache.Prefetch(next);
            }
        }
    }

    private readonly struct RowStore(float* corner, nint across, nint second, int last, bool adds, float floor)
    {
        /// <summary>The floor comes first in the comparison, so that a sum which is not a number stays so.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Put(int row, Vector256<float> a, Vector256<float> b)
        {
            if (row <= last)
            {
                float* at = corner + (row * across);
                a = adds ? a + Vector256.Load(at) : Avx.Max(Vector256.Create(floor), a);
                b = adds ? b + Vector256.Load(at + second) : Avx.Max(Vector256.Create(floor), b);
                a.Store(at);
                b.Store(at + second);
            }
        }
    }
}
