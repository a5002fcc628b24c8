using LiveTranscriber.Trainer.Export;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

/// <summary>
/// The keys that are worth the work in each frame: a fixed number, so that every frame costs the same. In training a signal
/// holds only their rows. The exported graph works out every row and chooses afterwards, which suits a GPU, and the kernels
/// leave out the rows that would not be chosen.
/// </summary>
internal sealed class AwakeKeys
{
    /// <summary>Of the awake rows, among those of all clips and frames.</summary>
    private readonly Tensor places;

    /// <summary>A model's own choice has fewer keys where some tie, so then every row is worked out, and this picks among them.</summary>
    private readonly Tensor? given;

    /// <summary>The name of the exported truth values.</summary>
    private readonly string? name;

    /// <param name="wakefulness">One value a key. The highest are awake.</param>
    /// <param name="count">How many are.</param>
    public AwakeKeys(Signal wakefulness, int count)
    {
        Pass pass = wakefulness.Pass;
        pass.Wakefulness = wakefulness.Value.squeeze(-1);
        given = pass.GivenAwake?.unsqueeze(-1);
        int rows = pass.KeepsAllAwake || given is not null ? Keyboard.Keys : count;
        Rows = pass.Wakefulness.detach().topk(rows, sorted: false).indexes.sort().Values;
        places = (Rows.flatten(0, 1) + (Keyboard.Keys * arange(Rows.size(0) * Rows.size(1), device: Rows.device).unsqueeze(1))).flatten();
        name = pass.Graph is OnnxGraph graph ? Export(graph, wakefulness.Name!, count) : null;
    }

    /// <summary>[batch, time, awake key], each a row from 0.</summary>
    public Tensor Rows { get; }

    /// <summary>The awake keys' rows of a signal that has all.</summary>
    public Signal Of(Signal all) => all with { Value = all.Value.flatten(0, 2).index_select(0, places).unflatten(0, Rows.shape) };

    /// <summary>Adds a change to the awake keys. The others keep their values.</summary>
    public Signal Add(Signal all, Signal change) => all.Then(
        all.Value.flatten(0, 2).index_add(0, places, (given is null ? change.Value : change.Value * given).flatten(0, 2), 1).view(all.Value.shape),
        (graph, kept) => graph.Node("Where", [name!, graph.Node("Add", [kept, change.Name!]), kept]));

    /// <summary>All keys: the awake ones' values, and one fixed row for the others.</summary>
    public Signal OrResting(Signal awake, Tensor restingRow)
    {
        Signal resting = awake.Pass.Constant(restingRow);
        long[] shape = [Rows.size(0), Rows.size(1), Keyboard.Keys, awake.Channels];
        Tensor chosen = given is null ? awake.Value : where(given, awake.Value, resting.Value);
        return awake.Then(
            resting.Value.expand(shape).flatten(0, 2).index_copy(0, places, chosen.flatten(0, 2)).view(shape),
            (graph, values) => graph.Node("Where", [name!, values, resting.Name!]));
    }

    /// <summary>A key's rank is the number of keys that score as high. Unlike TopK, every GPU provider has these operators.</summary>
    private static string Export(OnnxGraph graph, string scores, int count)
    {
        string others = graph.Node("Transpose", [scores], ("perm", new long[] { 0, 2, 1 }));
        string rivals = graph.Node("Cast", [graph.Node("GreaterOrEqual", [others, scores])], ("to", OnnxGraph.FloatType));
        string ranks = graph.Node("ReduceSum", [rivals, graph.Integers([-1])]);
        return graph.Node("LessOrEqual", [ranks, graph.Constant(tensor((float)count))]);
    }
}
