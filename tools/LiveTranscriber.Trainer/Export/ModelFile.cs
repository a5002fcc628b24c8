using Google.Protobuf;
using LiveTranscriber.Trainer.Networks;
using LiveTranscriber.Trainer.Recipes;
using Onnx;

namespace LiveTranscriber.Trainer.Export;

/// <summary>What an exported model carries beyond what the engine reads: its recipe, and its weights by name.</summary>
internal sealed class ModelFile
{
    public const string RecipeKey = "live_transcriber.recipe";

    private readonly TranscriptionModel model;
    private readonly ModelProto proto;

    public ModelFile(TranscriptionModel model)
    {
        this.model = model;
        try
        {
            proto = ModelProto.Parser.ParseFrom(model.Bytes);
        }
        catch (InvalidProtocolBufferException error)
        {
            throw TranscriptionModel.Unusable(model.Source, error);
        }
    }

    public RecipeFile Recipe => RecipeFile.Parse(
        proto.MetadataProps.FirstOrDefault(entry => entry.Key == RecipeKey)?.Value ?? throw Unusable("it does not carry its recipe"),
            $"the recipe in {model.Source}");

    public void CopyWeightsTo(Weights weights)
    {
        foreach (Weight weight in weights.All)
        {
            TensorProto stored = proto.Graph.Initializer.FirstOrDefault(tensor => tensor.Name == weight.Name)
                ?? throw Unusable($"it lacks the weight {weight.Name}");
            try
            {
                Weights.Fill(weight.Value, stored.RawData.Span, weight.Name);
            }
            catch (InvalidDataException error)
            {
                throw Unusable(error.Message);
            }
        }
    }

    /// <summary>The same graph under a recipe that differs only in its decoder's settings.</summary>
    public byte[] WithRecipe(RecipeFile file)
    {
        ModelProto copy = proto.Clone();
        Dictionary<string, string> metadata =
            new((model.Description with { Decoder = file.Recipe.Decoder }).ToMetadata()) { [RecipeKey] = file.Text };
        foreach (StringStringEntryProto entry in copy.MetadataProps)
        {
            entry.Value = metadata.GetValueOrDefault(entry.Key, entry.Value);
        }

        return copy.ToByteArray();
    }

    private TranscriberException Unusable(string cause) => TranscriptionModel.Unusable(model.Source, new InvalidDataException(cause));
}
