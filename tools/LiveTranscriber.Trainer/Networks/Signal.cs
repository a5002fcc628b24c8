using LiveTranscriber.Trainer.Export;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>
/// A value in a network: a tensor of [batch, time, ...], and while exporting its name in the graph, which has no batch
/// axis. Axes are counted from the end, so that they mean the same in both.
/// </summary>
internal readonly record struct Signal(Pass Pass, Tensor Value, string? Name)
{
    /// <summary>Set where the exported value is in bytes.</summary>
    public ByteCode? Code { get; init; }

    public int Channels => (int)Value.size(-1);

    public long[] FrameShape => Value.shape[2..];

    public static Signal operator +(Signal left, Signal right) => left.Then(left.Value + right.Value, "Add", right);

    public static Signal operator -(Signal left, Signal right) => left.Then(left.Value - right.Value, "Sub", right);

    public static Signal operator *(Signal left, Signal right) => left.Then(left.Value * right.Value, "Mul", right);

    public static Signal operator /(Signal left, Signal right) => left.Then(left.Value / right.Value, "Div", right);

    /// <summary>The next value, and how to write the step in ONNX.</summary>
    public Signal Then(Tensor value, Func<OnnxGraph, string, string> export) =>
        new(Pass, value, Pass.Graph is null ? null : export(Pass.Graph, Name!));

    /// <summary>A step that is one ONNX operator with no attributes.</summary>
    public Signal Then(Tensor value, string op, params Signal[] others) =>
        Then(value, (graph, name) => graph.Node(op, [name, .. others.Select(other => other.Name!)]));
}
