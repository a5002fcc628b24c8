namespace LiveTranscriber.Trainer.Training;

/// <summary>A way of improving a checkpoint's weights, a step at a time.</summary>
internal interface ILearner : IDisposable
{
    string Description { get; }

    int FramesPerStep { get; }

    /// <summary>The loss a frame, or null where the step had to be skipped.</summary>
    double? Step();
}
