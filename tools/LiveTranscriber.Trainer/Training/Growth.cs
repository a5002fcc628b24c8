using LiveTranscriber.Decoding;
using LiveTranscriber.Trainer.Export;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// Starts a run from a model's weights. A <c>wavenet</c> may gain blocks at the end of its paths, the whole keyboard's path and
/// a pedal output, and may let keys rest. What is new adds nothing at first, so the run starts with the model's own notes.
/// </summary>
internal static class Growth
{
    /// <param name="parent">Null for random weights.</param>
    public static Checkpoint Begin(RecipeFile file, ModelFile? parent, Device device)
    {
        if (parent is null)
        {
            return new Checkpoint(file, device);
        }

        RecipeFile small = parent.Recipe;
        if (!(file with { Recipe = WithoutGrowth(file.Recipe, small.Recipe) }).HasNetworkOf(small))
        {
            throw new TranscriberException(
                "The recipe has another network or front end than the model of --from. Leave those tables out of the recipe, " +
                "or only add to a wavenet's blocks, or change its awake_keys.");
        }

        using var inherited = new Checkpoint(small, device);
        parent.CopyWeightsTo(inherited.Current);
        var checkpoint = new Checkpoint(file, device);
        foreach (Weights weights in new[] { checkpoint.Current, checkpoint.Average, checkpoint.Best })
        {
            Inherit(weights, inherited.Current);
        }

        return checkpoint;
    }

    /// <summary>The recipe, less whatever it adds to the smaller one in the ways that are allowed.</summary>
    private static Recipe WithoutGrowth(Recipe recipe, Recipe small)
    {
        if (recipe.Network is not HarmonicWaveNet grown || small.Network is not HarmonicWaveNet seed)
        {
            return recipe;
        }

        bool hadWhole = seed.WholeDilations.Length > 0;
        return recipe with
        {
            Network = grown with
            {
                SemitoneDilations = [.. grown.SemitoneDilations.Take(seed.SemitoneDilations.Length)],
                Dilations = [.. grown.Dilations.Take(seed.Dilations.Length)],
                MixingBlocks = [.. grown.MixingBlocks.Where(block => block < seed.Dilations.Length)],
                WholeDilations = [.. grown.WholeDilations.Take(seed.WholeDilations.Length)],
                AwakeKeys = seed.AwakeKeys,
                WholeChannels = hadWhole ? grown.WholeChannels : seed.WholeChannels,
                WholeAfterBlock = hadWhole ? grown.WholeAfterBlock : seed.WholeAfterBlock,
            },
            Decoder = recipe.Decoder is StrikeDecoderSettings strike && small.Decoder is StrikeDecoderSettings { Pedal: null }
                ? strike with { Pedal = null }
                : recipe.Decoder,
        };
    }

    private static void Inherit(Weights weights, Weights inherited)
    {
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        Dictionary<string, Tensor> old = inherited.All.ToDictionary(weight => weight.Name, weight => weight.Value);
        foreach (Weight weight in weights.All)
        {
            if (old.TryGetValue(weight.Name, out Tensor? value))
            {
                // The head's new outputs come last.
                weight.Value.narrow(-1, 0, value.size(-1)).copy_(value);
            }
            else if (weight.Name.EndsWith(".out", StringComparison.Ordinal))
            {
                weight.Value.zero_();
            }
        }
    }
}
