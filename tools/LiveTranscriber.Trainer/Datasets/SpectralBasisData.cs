using LiveTranscriber.Features;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Synthesis;

namespace LiveTranscriber.Trainer.Datasets;

/// <summary>
/// Li's generator, which makes no audio: it adds up the complex spectrograms of single notes. Validation still listens to
/// audio from the same instruments, made as for any synthesized source.
/// </summary>
internal sealed record SpectralBasisData : SynthesizedData
{
    public override void Validate(Recipe recipe)
    {
        base.Validate(recipe);
        if (recipe.FrontEnd is not CqtSettings { Log: false } || recipe.Decoder is not Decoding.OnsetDecoderSettings)
        {
            throw new InvalidDataException(
                "data of kind spectral-bases needs a front end of kind cqt without log, and a decoder of kind onsets");
        }
    }

    public override Func<Random, Example> OpenExamples(DataFolder folder, Recipe recipe)
    {
        var generator = new SpectralGenerator(
            OpenInstruments(folder, Split.Training, recipe.FrontEnd.SampleRate).Select(choice => choice.Instrument),
                (CqtSettings)recipe.FrontEnd, recipe.LookAheadFrames);
        return random => generator.Next(random, recipe.Training.ClipFrames);
    }
}
