using LiveTranscriber.Features;
using LiveTranscriber.Inference;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Synthesis;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Export;

/// <summary>Turns trained weights into a streaming model, and checks it against the network that it came from.</summary>
internal static class Exporter
{
    /// <summary>The largest difference allowed, as a share of the largest output. Rounding gives about a hundredth of it.</summary>
    public const double Tolerance = 2e-4;

    public static TranscriptionModel Export(RecipeFile file, Weights weights)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        Recipe recipe = file.Recipe;
        var graph = new OnnxGraph();
        foreach (Weight weight in weights.All)
        {
            graph.Weight(weight.Name, weight.Value);
        }

        Tensor features = zeros([1, 1, .. recipe.FrontEnd.Shape()], device: weights.Device);
        Signal result = new Pass(weights) { Graph = graph }.Run(recipe.Network, features, recipe.Decoder.ValuesPerKey());
        byte[] bytes = graph.Finish(result.Name!, recipe.Describe(graph.States), [new(ModelFile.RecipeKey, file.Text)]);
        return TranscriptionModel.Read(new MemoryStream(bytes), recipe.Name);
    }

    /// <summary>Throws unless the model, stepped as live and as files step it, agrees with the network run over the whole clip.</summary>
    /// <returns>The largest difference, as a share of the largest output.</returns>
    public static double RequireAgreement(TranscriptionModel model, Recipe recipe, Weights weights)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();

        // Long enough for the longest ring of state to go round twice.
        int frames = 16 * (3 + (model.Description.States.Select(state => state.DelayFrames).DefaultIfEmpty(0).Max() / 3));
        float[] features = TestFeatures(recipe.FrontEnd, frames);
        Tensor input = tensor(features, [1, frames, .. recipe.FrontEnd.Shape()], device: weights.Device);
        Tensor expected = new Pass(weights).Run(recipe.Network, input, recipe.Decoder.ValuesPerKey()).Value.cpu().flatten();
        double difference = 0;
        foreach (int framesPerCall in (int[])[1, 8])
        {
            using var session = new StreamingSession(model, InferenceDevice.Cpu, framesPerCall);
            Tensor streamed = tensor(Stream(session, features, frames));
            difference = Math.Max(difference, ((streamed - expected).abs().max() / expected.abs().max().clamp_min(1)).item<float>());
        }

        return difference <= Tolerance ? difference : throw new TranscriberException(
            $"The exported model differs from the trained network by {difference:G2} of its largest output, where {Tolerance} is allowed, " +
            "so it was not written. Check the ONNX form of any layer that you added, and that training did not diverge.");
    }

    private static float[] Stream(StreamingSession session, float[] features, int frames)
    {
        int size = features.Length / frames;
        List<float> outputs = [];
        for (int start = 0; start < frames; start += session.FramesPerCall)
        {
            int count = Math.Min(session.FramesPerCall, frames - start);
            for (int i = 0; i < count; i++)
            {
                features.AsSpan((start + i) * size, size).CopyTo(session.Input(i));
            }

            session.Run();
            for (int i = 0; i < count; i++)
            {
                outputs.AddRange(session.Output(i));
            }
        }

        return [.. outputs];
    }

    /// <summary>Piano music, so that the comparison is made where the network is used.</summary>
    private static float[] TestFeatures(FrontEndSettings frontEnd, int frames)
    {
        var random = new Random(1);
        var piano = new Piano(new ModalPiano(), random, frontEnd.SampleRate, varied: false);
        float[] samples = piano.Play(new Improviser(random).Play(0, frames / frontEnd.FramesPerSecond()), frames * frontEnd.HopSamples).Samples;
        Dsp.Scale(samples, 0.3f / Math.Max(1e-9f, Dsp.Peak(samples)));
        return Datasets.Examples.Features(new FeatureStream(frontEnd, frontEnd.SampleRate), samples, frames, frontEnd.FrameSize()).Features;
    }
}
