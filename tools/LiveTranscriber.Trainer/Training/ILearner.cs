using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;

namespace LiveTranscriber.Trainer.Training;

/// <summary>A way of improving a checkpoint's weights, a step at a time.</summary>
internal interface ILearner : IDisposable
{
    string Description { get; }

    int FramesPerStep { get; }

    static ILearner For(Checkpoint checkpoint, Examples examples, int threads) => checkpoint.Recipe.Network is Logistic logistic
        ? new NewtonLearner(checkpoint, logistic, examples, threads)
        : new GradientLearner(checkpoint, examples, threads);

    /// <summary>The loss a frame, or null where the step had to be skipped.</summary>
    double? Step();
}
