using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Evaluation;

namespace LiveTranscriber.Trainer.Training;

/// <summary>Teaches which keys sound.</summary>
internal sealed class FrameObjective : BinaryObjective
{
    public override double Merit(Scores scores) => scores.Frame;

    /// <summary>The area under the curve of precision against recall, over all thresholds.</summary>
    public static double AveragePrecision(float[] outputs, float[] targets)
    {
        int[] order = [.. Enumerable.Range(0, outputs.Length)];
        Array.Sort([.. outputs.Select(output => -output)], order);
        (double sum, long hits) = (0, 0);
        for (int rank = 0; rank < order.Length; rank++)
        {
            sum += targets[2 * order[rank]] > 0 ? (double)++hits / (rank + 1) : 0;
        }

        return 100 * sum / Math.Max(1, hits);
    }

    public override string PaperScores(float[] outputs, float[] targets) =>
        $"Average precision of the frames: {AveragePrecision(outputs, targets):F1}";

    protected override void Mark(float[] targets, Label label, FrameClock clock, int frames)
    {
        foreach (int frame in FrameClock.Between(clock.FrameAt(label.Note.Onset), clock.FrameAt(label.Note.Offset), frames))
        {
            Set(targets, frame, label.Note.Pitch, known: frame < clock.FrameAt(label.TrustedUntil));
        }
    }
}
