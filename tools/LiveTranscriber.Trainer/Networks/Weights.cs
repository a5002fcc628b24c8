using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Networks;

internal enum WeightKind
{
    /// <summary>A hidden layer's matrix, which takes weight decay and may be trained by Muon or SOAP.</summary>
    Matrix,

    /// <summary>Any other trained value.</summary>
    Plain,

    /// <summary>Measured from the data, and not trained by gradient.</summary>
    Statistic,
}

internal sealed record Weight(string Name, WeightKind Kind, Tensor Value);

/// <summary>A network's weights by name. Each is made when a pass first asks for it, so the forward pass is the only description.</summary>
internal sealed class Weights(Device device) : IDisposable
{
    private readonly OrderedDictionary<string, Weight> weights = [];

    public Device Device => device;

    public IReadOnlyList<Weight> All => weights.Values;

    public long Count => All.Sum(weight => weight.Value.numel());

    public Tensor this[string name] => weights[name].Value;

    /// <summary>Overwrites a tensor with stored floats.</summary>
    public static void Fill(Tensor target, ReadOnlySpan<byte> bytes, string name)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        if (bytes.Length != target.numel() * sizeof(float))
        {
            throw new InvalidDataException($"{name} has another size than the recipe's network needs");
        }

        Tensor stored = empty(target.shape);
        bytes.CopyTo(stored.bytes);
        target.copy_(stored);
    }

    public Tensor GetOrAdd(string name, WeightKind kind, Func<Tensor> create)
    {
        if (!weights.TryGetValue(name, out Weight? weight))
        {
            Tensor value = create().to(device).detach().requires_grad_(kind != WeightKind.Statistic).DetachFromDisposeScope();
            weights[name] = weight = new Weight(name, kind, value);
        }

        return weight.Value;
    }

    public Weights Clone(Device target)
    {
        using var scope = NewDisposeScope();
        var copy = new Weights(target);
        foreach (Weight weight in All)
        {
            copy.GetOrAdd(weight.Name, weight.Kind, () => weight.Value.detach().clone());
        }

        return copy;
    }

    /// <summary>Moves every value a share of the way to another set's.</summary>
    public void MoveTowards(Weights other, double share)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        foreach (Weight weight in All)
        {
            weight.Value.mul_(1 - share).add_(other[weight.Name], alpha: share);
        }
    }

    public void Dispose()
    {
        foreach (Weight weight in All)
        {
            weight.Value.Dispose();
        }
    }
}
