using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using LiveTranscriber.Inference;
using LiveTranscriber.Trainer.Export;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>Budáč's recurrent model: standardized spectra through LSTM layers, with one bias a gate as in Keras.</summary>
internal sealed record Lstm(int[] Layers, double Dropout) : Network
{
    public override Signal Forward(Signal features, int valuesPerKey) => KeyOutputs(
        Layers.Index().Aggregate(
            features.Standardize("input"), (x, layer) => Recur(x, $"layer{layer.Index}", layer.Item).Dropout(Dropout)), valuesPerKey);

    public override void Validate(FrontEndSettings frontEnd, DecoderSettings decoder)
    {
        RequireSizes("layers", Layers, 1, 4096);
        Limits.Require("dropout", Dropout, 0, 0.9);
        RequireSpectra(frontEnd);
    }

    /// <summary>The gates are in ONNX's order: input, output, forget, cell.</summary>
    private static Signal Recur(Signal x, string name, int units)
    {
        Pass pass = x.Pass;
        Signal input = pass.Weight(name + ".input", WeightKind.Matrix, () => randn(4 * units, x.Channels) / Math.Sqrt(x.Channels));
        Signal recurrent = pass.Weight(name + ".recurrent", WeightKind.Matrix, () => randn(4 * units, units) * (0.5 / Math.Sqrt(units)));
        Signal bias = pass.Weight(name + ".bias", WeightKind.Plain, () => cat([zeros(2 * units), ones(units), zeros(units)]));
        StateDescription hiddenState = new(name + ".hidden", 0, [1, 1, units]), cellState = new(name + ".cell", 0, [1, 1, units]);

        Tensor hidden = pass.Past(hiddenState.Name, [x.Value.size(0), units]), cell = pass.Past(cellState.Name, hidden.shape),
            back = recurrent.Value.t();
        List<Tensor> outputs = [];
        foreach (Tensor drive in nn.functional.linear(x.Value, input.Value, bias.Value).unbind(1))
        {
            Tensor[] gates = (drive + hidden.mm(back)).chunk(4, dim: 1);
            cell = (gates[2].sigmoid() * cell) + (gates[0].sigmoid() * gates[3].tanh());
            outputs.Add(hidden = gates[1].sigmoid() * cell.tanh());
        }

        (pass.Next[hiddenState.Name], pass.Next[cellState.Name]) = (hidden.detach(), cell.detach());
        return x.Then(stack(outputs, 1), (graph, sequence) =>
        {
            string biases = graph.Node("Pad", [bias.Name!, graph.Integers([0, 4 * units])]);
            string[] results = graph.Node(
                "LSTM",
                [AddAxis(graph, sequence, 1), AddAxis(graph, input.Name!, 0), AddAxis(graph, recurrent.Name!, 0),
                    AddAxis(graph, biases, 0), "", hiddenState.InputName(), cellState.InputName()],
                outputs: 3,
                ("hidden_size", units));
            graph.State(hiddenState, results[1]);
            graph.State(cellState, results[2]);
            return graph.Node("Reshape", [results[0], graph.Integers([-1, units])]);
        });
    }

    private static string AddAxis(OnnxGraph graph, string name, int axis) => graph.Node("Unsqueeze", [name, graph.Integers([axis])]);
}
