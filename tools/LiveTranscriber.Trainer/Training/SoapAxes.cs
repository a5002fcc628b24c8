using LiveTranscriber.Trainer.Networks;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// The axes in which SOAP (Vyas and others, 2024) runs Adam on one matrix: along its rows and along its columns, the
/// eigenvectors of the gradient's covariance. Inputs that move together, as a frame and the one before it do, then no
/// longer slow each other's learning.
/// </summary>
internal sealed class SoapAxes
{
    private const double Memory = 0.99;

    /// <summary>The eigenvectors drift slowly, and finding them costs more than a step.</summary>
    private const int RefreshSteps = 20;

    /// <summary>A longer side keeps its own axes.</summary>
    private const int MaxSide = 1024;

    private readonly Side? rows, columns;

    public SoapAxes(Weight weight, Weights state)
    {
        long[] shape = weight.Value.flatten(1).shape;
        (rows, columns) = (Make("rows", shape[0]), Make("columns", shape[1]));

        Side? Make(string name, long size) => size > MaxSide ? null : new Side(
            state.GetOrAdd($"{weight.Name}/{name}.covariance", WeightKind.Statistic, () => zeros(size, size)),
            state.GetOrAdd($"{weight.Name}/{name}.axes", WeightKind.Statistic, () => eye(size)));
    }

    public void Learn(Tensor gradient, int step)
    {
        rows?.Learn(gradient.flatten(1), step);
        columns?.Learn(gradient.flatten(1).t(), step);
    }

    public Tensor Into(Tensor x) => Turn(x, rows?.Axes.t(), columns?.Axes);

    public Tensor OutOf(Tensor x) => Turn(x, rows?.Axes, columns?.Axes.t());

    private static Tensor Turn(Tensor x, Tensor? left, Tensor? right)
    {
        Tensor matrix = left is null ? x.flatten(1) : left.mm(x.flatten(1));
        return (right is null ? matrix : matrix.mm(right)).reshape(x.shape);
    }

    private sealed record Side(Tensor Covariance, Tensor Axes)
    {
        public void Learn(Tensor gradient, int step)
        {
            Covariance.addmm_(gradient, gradient.t(), (float)Memory, (float)(1 - Memory));
            if (step % RefreshSteps == 0 || step < RefreshSteps / 2)
            {
                // They come sorted by eigenvalue, so each takes over the squared gradient of one much like it.
                // The ridge keeps the solver from failing on the all-zero rows of a dead channel.
                Tensor ridge = eye(Covariance.size(0), device: Covariance.device) * ((1e-6 * Covariance.max()) + 1e-20);
                Axes.copy_(linalg.eigh(Covariance + ridge, 'L').Item2);
            }
        }
    }
}
