using System.Runtime.CompilerServices;

namespace LiveTranscriber.Inference.Kernels.Forms;

/// <summary>
/// Runs a <see cref="DenseLayer"/> in tiles of four rows by up to four vectors. A tile stays in registers from its first
/// product until it is stored.
/// </summary>
internal static unsafe class DenseKernel<T, TLanes, TProduct>
    where T : unmanaged
    where TLanes : struct, ILanes<T>
    where TProduct : struct, IProduct<T>
{
    /// <summary>A tile's width as a type, so that the compiler makes one loop for each, with no test in it.</summary>
    private interface IWidth
    {
        static abstract int Vectors { get; }
    }

    private static int Lanes => sizeof(T) / sizeof(int);

    public static void Run(in Instruction layer, Operand* operands, RowList rows, T* weights)
    {
        for (int column = 0; column < layer.Columns; column += TLanes.TileVectors * Lanes)
        {
            int vectors = Math.Min(TLanes.TileVectors, (layer.Columns - column) / Lanes);
            if (vectors == 1)
            {
                RunTiles<One>(layer, operands, rows, weights, column);
            }
            else if (vectors == 2 || TLanes.TileVectors == 2)
            {
                RunTiles<Two>(layer, operands, rows, weights, column);
            }
            else if (vectors == 3)
            {
                RunTiles<Three>(layer, operands, rows, weights, column);
            }
            else
            {
                RunTiles<Four>(layer, operands, rows, weights, column);
            }

            weights += 2 * vectors * (1 + layer.Steps);
        }

        // The last tile may have written over rows that must read as zeros.
        ClearTail(operands[0], layer.Rows, 0);
        ClearTail(operands[1], layer.Rows, layer.Zero);
    }

    private static void ClearTail(Operand output, int rows, byte zero)
    {
        if (rows % Instruction.TileRows != 0)
        {
            new Span<byte>(output.Row(rows), (Plane.Tiled(rows) - rows) * output.RowBytes).Fill(zero);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void RunTiles<TWidth>(in Instruction layer, Operand* operands, RowList rows, T* weights, nint column)
        where TWidth : struct, IWidth
    {
        Operand* firstInput = operands + Instruction.Outputs + layer.Addends, end = operands + layer.Operands;
        T* scales = weights + TWidth.Vectors;

        // After a sleep the caches are cold, so the tiles fetch the weights that follow theirs, a little at each step.
        byte* ahead = (byte*)(weights + (2 * TWidth.Vectors * (1 + layer.Steps)));
        for (int* row = rows.First; row < rows.End; row += Instruction.TileRows)
        {
            // Letters are vectors, and digits are rows. In a struct they would not stay in registers.
            T a0 = weights[0], a1 = a0, a2 = a0, a3 = a0;
            T b0 = Load<TWidth>(weights, 1), b1 = b0, b2 = b0, b3 = b0;
            T c0 = Load<TWidth>(weights, 2), c1 = c0, c2 = c0, c3 = c0;
            T d0 = Load<TWidth>(weights, 3), d1 = d0, d2 = d0, d3 = d0;
            T* next = scales + TWidth.Vectors;
            for (Operand* input = firstInput; input < end; input++)
            {
                if (row[0] >= input->EndRow || row[Instruction.TileRows - 1] < input->FirstRow)
                {
                    next += input->WidthBytes / Instruction.StepBytes * 2 * TWidth.Vectors;
                    continue;
                }

                var tile = new Tile(input, row, input->WidthBytes);
                for (nint at = -input->WidthBytes; at < 0; at += Instruction.StepBytes, next += 2 * TWidth.Vectors)
                {
                    Cache.Prefetch(ahead += sizeof(T) * TWidth.Vectors / 4);
                    Accumulate<TWidth>(tile.A + at, next, ref a0, ref b0, ref c0, ref d0);
                    if (layer.Rows > 1)
                    {
                        Accumulate<TWidth>(tile.B + at, next, ref a1, ref b1, ref c1, ref d1);
                        Accumulate<TWidth>(tile.C + at, next, ref a2, ref b2, ref c2, ref d2);
                        Accumulate<TWidth>(tile.D + at, next, ref a3, ref b3, ref c3, ref d3);
                    }
                }
            }

            Finish(layer, operands, row, column, scales[0], a0, a1, a2, a3);
            if (TWidth.Vectors > 1)
            {
                Finish(layer, operands, row, column + Lanes, scales[1], b0, b1, b2, b3);
            }

            if (TWidth.Vectors > 2)
            {
                Finish(layer, operands, row, column + (2 * Lanes), scales[2], c0, c1, c2, c3);
            }

            if (TWidth.Vectors > 3)
            {
                Finish(layer, operands, row, column + (3 * Lanes), scales[3], d0, d1, d2, d3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Load<TWidth>(T* at, int vector)
        where TWidth : struct, IWidth => vector < TWidth.Vectors ? at[vector] : default;

    /// <summary>One step of one row. The compiler loads each weight once for all four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TWidth>(byte* input, T* first, ref T a, ref T b, ref T c, ref T d)
        where TWidth : struct, IWidth
    {
        T x = TProduct.Prepare(TLanes.Broadcast((int*)input)), y = TProduct.Prepare(TLanes.Broadcast((int*)input + 1));
        T* second = first + TWidth.Vectors;
        a = TProduct.Add(a, x, first[0], y, second[0]);
        if (TWidth.Vectors > 1)
        {
            b = TProduct.Add(b, x, first[1], y, second[1]);
        }

        if (TWidth.Vectors > 2)
        {
            c = TProduct.Add(c, x, first[2], y, second[2]);
        }

        if (TWidth.Vectors > 3)
        {
            d = TProduct.Add(d, x, first[3], y, second[3]);
        }
    }

    /// <summary>All that follows the product, for one vector of each of the four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(in Instruction layer, Operand* operands, int* row, nint column, T scale, T a, T b, T c, T d)
    {
        if (TProduct.InBytes)
        {
            a = TLanes.Multiply(TLanes.ToFloats(a), scale);
            b = TLanes.Multiply(TLanes.ToFloats(b), scale);
            c = TLanes.Multiply(TLanes.ToFloats(c), scale);
            d = TLanes.Multiply(TLanes.ToFloats(d), scale);
        }

        Operand* addend = operands + Instruction.Outputs;
        for (int left = layer.Addends; left > 0; left--, addend++)
        {
            var at = new Tile(addend, row, column * sizeof(float));
            a = TLanes.Add(a, *(T*)at.A);
            b = TLanes.Add(b, *(T*)at.B);
            c = TLanes.Add(c, *(T*)at.C);
            d = TLanes.Add(d, *(T*)at.D);
        }

        if (layer.Relu)
        {
            a = TLanes.Max(a, default);
            b = TLanes.Max(b, default);
            c = TLanes.Max(c, default);
            d = TLanes.Max(d, default);
        }

        if (layer.StoresFloats)
        {
            var at = new Tile(operands, row, column * sizeof(float));
            *(T*)at.A = a;
            *(T*)at.B = b;
            *(T*)at.C = c;
            *(T*)at.D = d;
        }

        if (layer.StoresBytes)
        {
            T gain = TLanes.Create(layer.BytesPerUnit), zero = TLanes.Create(layer.Zero);
            a = TLanes.Add(TLanes.Multiply(a, gain), zero);
            b = TLanes.Add(TLanes.Multiply(b, gain), zero);
            c = TLanes.Add(TLanes.Multiply(c, gain), zero);
            d = TLanes.Add(TLanes.Multiply(d, gain), zero);
            TLanes.StoreBytes(a, b, c, d, new Tile(operands + 1, row, column));
        }
    }

    private readonly struct One : IWidth
    {
        public static int Vectors => 1;
    }

    private readonly struct Two : IWidth
    {
        public static int Vectors => 2;
    }

    private readonly struct Three : IWidth
    {
        public static int Vectors => 3;
    }

    private readonly struct Four : IWidth
    {
        public static int Vectors => 4;
    }
}
