using LiveTranscriber.Trainer.Networks;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// AdamW, with Muon or SOAP for the hidden matrices where the recipe asks for it. Muon evens out the singular values of
/// each update, so that rare features learn as quickly as common ones; for SOAP see <see cref="SoapAxes"/>. TorchSharp has
/// neither, and all keep their state here by name, as the checkpoint stores it.
/// </summary>
internal sealed class Optimizer : IDisposable
{
    private const double Momentum = 0.9, MatrixMomentum = 0.95, SquareMomentum = 0.99, MaxGradientNorm = 2;

    private readonly TrainingSettings settings;
    private readonly Weight[] trained;
    private readonly Dictionary<string, SoapAxes> soap = [];

    public Optimizer(Weights weights, TrainingSettings settings)
    {
        using var scope = NewDisposeScope();
        this.settings = settings;
        trained = [.. weights.All.Where(weight => weight.Kind != WeightKind.Statistic)];
        State = new Weights(weights.Device);
        foreach (Weight weight in trained)
        {
            State.GetOrAdd(weight.Name + "/mean", WeightKind.Statistic, () => zeros_like(weight.Value));
            State.GetOrAdd(weight.Name + "/square", WeightKind.Statistic, () => zeros_like(weight.Value));
            if (weight.Kind == WeightKind.Matrix && settings.Optimizer == OptimizerKind.Soap)
            {
                soap[weight.Name] = new SoapAxes(weight, State);
            }
        }
    }

    public Weights State { get; }

    /// <summary>Several threads may ask at once, each for a loss of its own.</summary>
    public IList<Tensor> Gradients(Tensor loss) => autograd.grad([loss], [.. trained.Select(weight => weight.Value)]);

    /// <summary>Moves the weights downhill. False, with nothing changed, if the gradient is not finite.</summary>
    public bool Step(IList<Tensor> gradients, int step)
    {
        using var frozen = no_grad();
        double norm = stack(gradients.Select(gradient => gradient.norm())).norm().item<float>();
        if (!double.IsFinite(norm))
        {
            return false;
        }

        double rate = settings.LearningRate * settings.RateShare(step), clip = Math.Min(1, MaxGradientNorm / norm);
        List<(Tensor Value, Tensor Direction)> matrices = [];
        foreach ((Weight weight, Tensor gradient) in trained.Zip(gradients))
        {
            Tensor mean = State[weight.Name + "/mean"], square = State[weight.Name + "/square"];
            if (weight.Kind == WeightKind.Matrix)
            {
                weight.Value.mul_(1 - (rate * settings.WeightDecay));
            }

            if (weight.Kind == WeightKind.Matrix && settings.Optimizer == OptimizerKind.Muon)
            {
                mean.mul_(MatrixMomentum).add_(gradient, alpha: clip);
                matrices.Add((weight.Value, (mean * MatrixMomentum).add_(gradient, alpha: clip).flatten(1)));
                continue;
            }

            SoapAxes? axes = soap.GetValueOrDefault(weight.Name);
            axes?.Learn(gradient * clip, step);
            double momentum = axes is null ? Momentum : MatrixMomentum;
            Tensor turned = axes?.Into(gradient) ?? gradient;
            mean.mul_(momentum).add_(gradient, alpha: (1 - momentum) * clip);
            square.mul_(SquareMomentum).addcmul_(turned, turned, (1 - SquareMomentum) * clip * clip);
            double unbias = Math.Sqrt(1 - Math.Pow(SquareMomentum, step + 1)) / (1 - Math.Pow(momentum, step + 1));
            Tensor update = ((axes?.Into(mean) ?? mean) / square.sqrt().add_(1e-9)).mul_(unbias);

            // Just after the axes have turned, a mean may meet a square that is too small for it.
            weight.Value.add_(axes?.OutOf(update.clamp_(-1, 1)) ?? update, alpha: -rate);
        }

        foreach (var alike in matrices.GroupBy(matrix => (Rows: matrix.Direction.size(0), Columns: matrix.Direction.size(1))))
        {
            // This scale gives the update about the size of Adam's, so that one learning rate serves both.
            double scale = 0.2 * Math.Sqrt(Math.Max(alike.Key.Rows, alike.Key.Columns));
            Tensor updates = Orthogonalize(stack(alike.Select(matrix => matrix.Direction)));
            foreach ((int index, (Tensor value, _)) in alike.Index())
            {
                value.add_(updates[index].reshape(value.shape), alpha: -rate * scale);
            }
        }

        return true;
    }

    public void Dispose() => State.Dispose();

    /// <summary>Five Newton-Schulz steps, with Keller Jordan's coefficients, bring every singular value near 1.</summary>
    private static Tensor Orthogonalize(Tensor matrices)
    {
        bool tall = matrices.size(1) > matrices.size(2);
        Tensor x = tall ? matrices.transpose(1, 2) : matrices;
        x /= x.square().sum([1, 2], keepdim: true).sqrt() + 1e-12;

        // The iteration corrects its own rounding, and on large matrices it would cost more than the step.
        x = x.size(1) >= 256 ? x.to(Libtorch.FastestPrecision(x.device)) : x;
        for (int i = 0; i < 5; i++)
        {
            Tensor gram = x.bmm(x.transpose(1, 2));
            x = gram.bmm(gram).mul_(2.0315).add_(gram, alpha: -4.775).bmm(x).add_(x, alpha: 3.4445);
        }

        return tall ? x.transpose(1, 2) : x;
    }
}
