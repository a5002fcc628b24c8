using LiveTranscriber.Decoding;
using LiveTranscriber.Features;
using LiveTranscriber.Inference;
using LiveTranscriber.Inference.OnnxRuntime;
using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Synthesis;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Export;

/// <summary>Turns trained weights into a streaming model, and checks it against the network that it came from.</summary>
internal static class Exporter
{
    /// <summary>
    /// The largest difference allowed in floats, as a share of the largest output. Rounding gives about a hundredth of it.
    /// </summary>
    public const double Tolerance = 2e-4;

    /// <summary>In 8 bits, the root mean square difference allowed, as a share of that of the outputs.</summary>
    public const double ByteTolerance = 0.04;

    /// <summary>The ranges of 8-bit values are measured on this many clips.</summary>
    private const int RangeClips = 24, RangeFrames = 128;

    /// <summary>The model that the recipe asks for, once its float form and then the model itself have been checked.</summary>
    public static (TranscriptionModel Model, double Difference) ExportChecked(RecipeFile file, Weights weights)
    {
        TranscriptionModel model = Export(file, weights, inBytes: false);
        double difference = RequireAgreement(model, file.Recipe, weights);
        if (!file.Recipe.Int8)
        {
            return (model, difference);
        }

        model = Export(file, weights, inBytes: true);
        difference = LargestDifference(model, file.Recipe, weights);
        if (difference <= ByteTolerance)
        {
            return (model, difference);
        }

        // No layer loses as much by rounding as the first, which is only a little slower in floats.
        model = Export(file, weights, inBytes: true, roundsFeatures: false);
        return (model, RequireAgreement(model, file.Recipe, weights));
    }

    public static TranscriptionModel Export(RecipeFile file, Weights trained, bool inBytes = false, bool roundsFeatures = true)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        using Weights weights = trained.Clone(CPU);
        Recipe recipe = file.Recipe;
        var graph = new OnnxGraph { UsesBytes = inBytes, RoundsFeatures = roundsFeatures };
        foreach (Weight weight in weights.All)
        {
            graph.Weight(weight.Name, weight.Value);
        }

        Tensor features = inBytes
            ? cat([.. Enumerable.Range(1, RangeClips).Select(seed => TestFeatures(recipe.FrontEnd, RangeFrames, seed))])
            : zeros([1, 1, .. recipe.FrontEnd.Shape()]);
        Signal result = new Pass(weights) { Graph = graph }.Run(recipe.Network, features, recipe.Decoder.ValuesPerKey());
        byte[] bytes = graph.Finish(result.Name!, recipe.Describe(graph.States), [new(ModelFile.RecipeKey, file.Text)]);
        return TranscriptionModel.Read(new MemoryStream(bytes), recipe.Name);
    }

    /// <summary>Throws unless the model, stepped as live and in ONNX Runtime, agrees with the network run over the whole clip.</summary>
    /// <returns>The difference, as its tolerance measures it.</returns>
    public static double RequireAgreement(TranscriptionModel model, Recipe recipe, Weights trained)
    {
        double difference = LargestDifference(model, recipe, trained), allowed = IsInBytes(model) ? ByteTolerance : Tolerance;
        return difference <= allowed ? difference : throw new TranscriberException(
            $"The exported model differs from the trained network by {difference:G2} of its outputs, where {allowed} is allowed, so it was not written. " +
            (IsInBytes(model)
                ? "Set int8 = false in the recipe."
                : "Check the ONNX form of any layer that you added, and that training did not diverge."));
    }

    private static bool IsInBytes(TranscriptionModel model) => model.Description.States.Any(state => state.InBytes);

    private static double LargestDifference(TranscriptionModel model, Recipe recipe, Weights trained)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();

        // A GPU rounds more coarsely than the check allows.
        using Weights weights = trained.Clone(CPU);

        // Long enough for the longest ring of state to go round twice.
        int frames = 16 * (3 + (model.Description.States.Select(state => state.DelayFrames).DefaultIfEmpty(0).Max() / 3));
        Tensor features = TestFeatures(recipe.FrontEnd, frames, seed: 0);
        double difference = 0;
        Func<StreamingSession>[] ways =
        [
            () => DeviceChoice.Open(model, InferenceDevice.Cpu, maxFramesPerCall: 1).Session,
            () => new RuntimeSession(model, InferenceDevice.Cpu, Transcriber.OfflineFramesPerCall),
        ];
        foreach (Func<StreamingSession> open in ways)
        {
            using StreamingSession session = open();
            Tensor outputs = tensor(Stream(session, [.. features.data<float>()], frames)).view(1, frames, Keyboard.Keys, -1);
            difference = Math.Max(difference, Difference(outputs, recipe, weights, features, IsInBytes(model)));
        }

        return difference;
    }

    /// <summary>
    /// Of two keys that score alike, the model may wake the other, or neither. So the network is run with the keys that the model
    /// woke, and how far a key lies on the wrong side of the last awake one's score counts as an error too.
    /// </summary>
    private static double Difference(Tensor outputs, Recipe recipe, Weights weights, Tensor features, bool inBytes)
    {
        Tensor awake = outputs.select(-1, StrikeDecoderSettings.Struck).ne(StrikeDecoderSettings.RestingLogit);
        var pass = new Pass(weights) { GivenAwake = awake };
        Tensor expected = pass.Run(recipe.Network, features, recipe.Decoder.ValuesPerKey()).Value;
        if (pass.Wakefulness is not Tensor scores || recipe.Network is not HarmonicWaveNet { AwakeKeys: int count })
        {
            return Share(outputs - expected, expected);
        }

        Tensor best = scores.topk(count).values, above = scores - best.narrow(-1, count - 1, 1);
        return Math.Max(Share(outputs - expected, expected * awake.unsqueeze(-1)), Share(where(awake, -above, above).relu(), best));

        double Share(Tensor error, Tensor size) =>
            (inBytes ? error.norm() / size.norm() : error.abs().max() / size.abs().max().clamp_min(1)).item<float>();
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

    /// <summary>A clip as training makes them, from the built-in piano, so that exporting needs no data files.</summary>
    private static Tensor TestFeatures(FrontEndSettings frontEnd, int frames, int seed)
    {
        int rate = frontEnd.SampleRate;
        var source = new ClipSynthesizer(
            new SynthesizedData { NoPianoShare = 0 }, [(new ModalPiano(), 1)], null, new Rooms([], rate), new Noises([], rate), rate);
        float[] samples = source.Next(new Random(seed), frames * frontEnd.HopSamples).Samples;
        return tensor(Examples.Features(new FeatureStream(frontEnd, rate), samples, frames, frontEnd.FrameSize()).Features,
            [1, frames, .. frontEnd.Shape()]);
    }
}
