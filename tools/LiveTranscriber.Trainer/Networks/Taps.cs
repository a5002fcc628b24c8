using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using TorchSharp;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>
/// Lays side by side what a layer reads for each row: the row now, the row some frames ago, and rows picked from
/// another tensor. On the CPU, libtorch's slices, joins, index_select and their gradients take as long on such short
/// rows as all the network's matrix products, so there this is done in one pass of its own.
/// </summary>
internal sealed class Taps : autograd.SingleTensorFunction<Taps>
{
    private const int Lanes = 8;

    public override string Name => nameof(Taps);

    /// <param name="now">[batch, time, row, channel], or null to take only picked rows.</param>
    /// <param name="past">The frames just before <paramref name="now"/>. Their number is the delay.</param>
    /// <param name="source">[batch, time, row, channel] to pick from, or null to pick nothing.</param>
    /// <param name="picks">[row, tap] of rows in the source, where one past its last row means zeros.</param>
    /// <param name="rows">[batch, time, output row] of the rows that are wanted, or null for all.</param>
    public static Tensor Apply(Tensor? now, Tensor? past, Tensor? source, int[,]? picks, Tensor? rows = null) =>
        new[] { now, source }.All(x => x is null || (x.device_type == DeviceType.CPU && x.dim() == 4 && x.size(-1) % Lanes == 0))
            ? apply(now!, past!, source!, picks!, rows?.data<long>().ToArray()!)
            : ByLibtorch(now, past, source, picks, rows);

    public static Tensor ByLibtorch(Tensor? now, Tensor? past, Tensor? source, int[,]? picks, Tensor? rows = null)
    {
        List<Tensor> parts = now is null ? [] : [now, cat([past!, now], 1).narrow(1, 0, now.size(1))];
        if (source is not null)
        {
            Tensor indices = tensor(picks!.Cast<int>().ToArray(), ScalarType.Int64, source.device);
            parts.Add(nn.functional.pad(source, [0, 0, 0, 1]).index_select(2, indices).reshape(
                source.size(0), source.size(1), picks!.GetLength(0), -1));
        }

        Tensor all = cat(parts, -1);
        return rows is null ? all : all.gather(2, rows.unsqueeze(-1).expand([.. rows.shape, all.size(-1)]));
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        (Tensor? now, Tensor? past, Tensor? source) =
            (((Tensor?)vars[0])?.contiguous(), ((Tensor?)vars[1])?.contiguous(), ((Tensor?)vars[2])?.contiguous());
        var plan = new Plan(now, past, source, (int[,]?)vars[3], (long[]?)vars[4]);
        ctx.save_data(nameof(Plan), plan);
        Tensor y = empty([plan.Clips, plan.Frames, plan.WantedRows, plan.Width * Lanes], (now ?? source)!.dtype);
        if (y.dtype == ScalarType.BFloat16)
        {
            Spread<Vector128<ushort>>(plan, now, past, source, y);
        }
        else
        {
            Spread<Vector256<float>>(plan, now, past, source, y);
        }

        return y;
    }

    public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        var plan = (Plan)ctx.get_data(nameof(Plan));
        Tensor gradient = grad_output.contiguous();
        Tensor? now = plan.NowWidth == 0 ? null : empty([plan.Clips, plan.Frames, plan.Rows, plan.NowWidth * Lanes], gradient.dtype);
        Tensor? source = plan.SourceShape is null ? null : empty(plan.SourceShape, gradient.dtype);
        if (gradient.dtype == ScalarType.BFloat16)
        {
            Collect<Vector128<ushort>>(plan, gradient, now, source);
        }
        else
        {
            Collect<Vector256<float>>(plan, gradient, now, source);
        }

        return [now!, null!, source!, null!, null!];
    }

    private static Span<T> Vectors<T>(Tensor? x)
        where T : unmanaged => x is null ? [] : MemoryMarshal.Cast<byte, T>(x.bytes);

    private static void Spread<T>(Plan plan, Tensor? nowTensor, Tensor? pastTensor, Tensor? sourceTensor, Tensor output)
        where T : unmanaged
    {
        Span<T> now = Vectors<T>(nowTensor), past = Vectors<T>(pastTensor), source = Vectors<T>(sourceTensor), y = Vectors<T>(output);
        (int width, int picked, int[] places) = (plan.NowWidth, plan.Width - (2 * plan.NowWidth), plan.Places);
        int nowSize = plan.Rows * width;
        var padded = new T[plan.SourceSize + plan.SourceWidth];
        for (int frame = 0; frame < plan.Clips * plan.Frames; frame++)
        {
            (int clip, int time) = Math.DivRem(frame, plan.Frames);
            Span<T> present = now.Slice(frame * nowSize, nowSize);
            Span<T> before = time < plan.Delay
                ? past.Slice(((clip * plan.Delay) + time) * nowSize, nowSize)
                : now.Slice((frame - plan.Delay) * nowSize, nowSize);
            source.Slice(frame * plan.SourceSize, plan.SourceSize).CopyTo(padded);
            for (int wanted = 0; wanted < plan.WantedRows; wanted++, y = y[plan.Width..])
            {
                int row = plan.Row(frame, wanted);
                for (int i = 0; i < width; i++)
                {
                    y[i] = present[(row * width) + i];
                    y[width + i] = before[(row * width) + i];
                }

                Span<T> rest = y.Slice(2 * width, picked);
                ReadOnlySpan<int> from = places.AsSpan(row * picked, rest.Length);
                for (int i = 0; i < rest.Length; i++)
                {
                    rest[i] = padded[from[i]];
                }
            }
        }
    }

    private static void Collect<T>(Plan plan, Tensor gradient, Tensor? nowTensor, Tensor? sourceTensor)
        where T : unmanaged
    {
        Span<T> g = Vectors<T>(gradient), now = Vectors<T>(nowTensor), source = Vectors<T>(sourceTensor);
        (int width, int picked, int[] places) = (plan.NowWidth, plan.Width - (2 * plan.NowWidth), plan.Places);
        int nowSize = plan.Rows * width;
        var sums = new Vector256<float>[plan.SourceSize + plan.SourceWidth];
        for (int frame = 0; frame < plan.Clips * plan.Frames; frame++, source = source[plan.SourceSize..])
        {
            Span<T> present = now.Slice(frame * nowSize, nowSize);
            Span<T> before = frame % plan.Frames < plan.Delay ? [] : now.Slice((frame - plan.Delay) * nowSize, nowSize);
            present.Clear();
            Array.Clear(sums);
            for (int wanted = 0; wanted < plan.WantedRows; wanted++, g = g[plan.Width..])
            {
                int row = plan.Row(frame, wanted);
                for (int i = 0, at = row * width; i < width; i++, at++)
                {
                    present[at] = g[i];
                    if (!before.IsEmpty)
                    {
                        before[at] = Narrow<T>(Widen(before[at]) + Widen(g[width + i]));
                    }
                }

                Span<T> rest = g.Slice(2 * width, picked);
                ReadOnlySpan<int> to = places.AsSpan(row * picked, rest.Length);
                for (int i = 0; i < rest.Length; i++)
                {
                    sums[to[i]] += Widen(rest[i]);
                }
            }

            for (int i = 0; i < plan.SourceSize; i++)
            {
                source[i] = Narrow<T>(sums[i]);
            }
        }
    }

    /// <summary>A bfloat16 is the upper half of a float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Widen<T>(T x) => typeof(T) == typeof(Vector256<float>)
        ? (Vector256<float>)(object)x!
        : (Vector256.WidenLower(((Vector128<ushort>)(object)x!).ToVector256Unsafe()) << 16).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Narrow<T>(Vector256<float> x)
    {
        if (typeof(T) == typeof(Vector256<float>))
        {
            return (T)(object)x;
        }

        Vector256<uint> rounded = (x.AsUInt32() + Vector256.Create(0x8000u)) >> 16;
        return (T)(object)Vector128.Narrow(rounded.GetLower(), rounded.GetUpper());
    }

    /// <summary>The sizes of one call. Widths and sizes count vectors of <see cref="Lanes"/> values.</summary>
    private sealed class Plan
    {
        private readonly long[]? wantedRows;

        public Plan(Tensor? now, Tensor? past, Tensor? source, int[,]? picks, long[]? wantedRows)
        {
            this.wantedRows = wantedRows;
            long[] shape = (now ?? source)!.shape;
            (Clips, Frames, Rows) = ((int)shape[0], (int)shape[1], picks?.GetLength(0) ?? (int)shape[2]);
            (NowWidth, Delay) = now is null ? (0, 0) : ((int)shape[3] / Lanes, (int)past!.size(1));
            WantedRows = wantedRows?.Length / (Clips * Frames) ?? Rows;
            SourceShape = source?.shape;
            SourceWidth = (int)(SourceShape?[3] ?? 0) / Lanes;
            SourceSize = (int)(SourceShape?[2] ?? 0) * SourceWidth;
            int taps = picks?.GetLength(1) ?? 0;
            Width = (2 * NowWidth) + (taps * SourceWidth);
            Places = new int[Rows * taps * SourceWidth];
            for (int row = 0, place = 0; row < Rows; row++)
            {
                for (int tap = 0; tap < taps; tap++)
                {
                    for (int i = 0; i < SourceWidth; i++)
                    {
                        Places[place++] = (picks![row, tap] * SourceWidth) + i;
                    }
                }
            }
        }

        public int Clips { get; }

        public int Frames { get; }

        public int Rows { get; }

        /// <summary>In each frame of the output.</summary>
        public int WantedRows { get; }

        public int Delay { get; }

        public int NowWidth { get; }

        public int Width { get; }

        public long[]? SourceShape { get; }

        public int SourceWidth { get; }

        public int SourceSize { get; }

        public int[] Places { get; }

        public int Row(int frame, int wanted) => wantedRows is null ? wanted : (int)wantedRows[(frame * WantedRows) + wanted];
    }
}
