using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Evaluation;

namespace LiveTranscriber.Trainer.Training;

/// <summary>Li's ternary labels: true at a strike's own frame, unknown for two frames on either side, and false elsewhere.</summary>
internal sealed class OnsetObjective : BinaryObjective
{
    public const int UnknownFrames = 2;

    /// <summary>Above 0.8 an output counts as true, and below 0.2 as false.</summary>
    private static readonly float SureLogit = MathF.Log(4);

    /// <summary>The ternary precision, recall and accuracy of the paper's appendix, in percent.</summary>
    public static (double Precision, double Recall, double Accuracy) Ternary(float[] outputs, float[] targets)
    {
        (long hardHits, long softHits, long hardGhosts, long misses) = (0, 0, 0, 0);
        for (int i = 0; i < outputs.Length; i++)
        {
            bool said = outputs[i] > SureLogit, isTrue = targets[2 * i] > 0, isUnknown = targets[(2 * i) + 1] == 0;
            hardHits += said && isTrue ? 1 : 0;
            softHits += said && isUnknown ? 1 : 0;
            hardGhosts += said && !isTrue && !isUnknown ? 1 : 0;
            misses += !said && isTrue ? 1 : 0;
        }

        double hits = hardHits + softHits;
        return (100 * hits / Math.Max(1, hits + hardGhosts), 100.0 * hardHits / Math.Max(1, hardHits + misses),
            100 * hits / Math.Max(1, hits + hardGhosts + misses));
    }

    public override double Merit(Scores scores) => scores.Onset;

    public override string PaperScores(float[] outputs, float[] targets)
    {
        (double precision, double recall, double accuracy) = Ternary(outputs, targets);
        return $"Ternary scores of the frames: precision {precision:F1}, recall {recall:F1}, accuracy {accuracy:F1}, F {2 * precision * recall / Math.Max(1e-9, precision + recall):F1}";
    }

    protected override void Mark(float[] targets, Label label, FrameClock clock, int frames)
    {
        double onset = Math.Round(clock.FrameAt(label.Note.Onset));
        foreach (int frame in FrameClock.Between(onset - UnknownFrames, onset + UnknownFrames + 1, frames))
        {
            Set(targets, frame, label.Note.Pitch, known: frame == onset);
        }
    }
}
