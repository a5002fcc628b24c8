using LiveTranscriber.Trainer.Recipes;

namespace LiveTranscriber.Trainer.Tests;

internal static class Samples
{
    /// <summary>Small enough to train in seconds, and needs no data files.</summary>
    public const string Tiny = """
        format = 1
        name = "tiny"

        [front_end]
        kind = "strike-cqt"
        sample_rate = 16000
        hop_samples = 160
        semitones = 99
        windows = [{ cycles = 40, min_samples = 320, max_samples = 1024, fall_samples = 100 }]

        [network]
        kind = "wavenet"
        channels = 16
        hidden_channels = 16
        partials = [-12, 0, 12, 19, 24]
        neighbours = [-12, 12]
        dilations = [1, 4, 16]
        mixing_blocks = [1]

        [decoder]
        kind = "strike"
        age_frames = 10
        fast = { early_threshold = 0.5, late_threshold = 0.5, settle_frames = 4, wait_frames = 0 }
        balanced = { early_threshold = 0.7, late_threshold = 0.5, settle_frames = 6, wait_frames = 0 }
        accurate = { early_threshold = 0.9, late_threshold = 0.5, settle_frames = 7, wait_frames = 6 }
        damped_threshold = 0.4
        silent_threshold = 0.2

        [training]
        steps = 200
        optimizer = "muon"
        learning_rate = 0.01
        warm_up_steps = 5
        clip_frames = 128
        chunk_frames = 32
        batch_clips = 4
        validation_clips = 2

        [[data]]
        kind = "synthesized"
        modal_weight = 1

        """;

    public static string Trainer => Path.Combine(AppContext.BaseDirectory, "live-transcriber-trainer");

    public static RecipeFile Shipped(string name) => RecipeFile.Read(Repository.File($"models/{name}.toml"));

    /// <summary>A shipped recipe's front end, network and decoder, with a run of a few steps on the built-in piano.</summary>
    public static RecipeFile Smoke(string name)
    {
        RecipeFile file = Shipped(name);
        string optimizer = file.Recipe.Training.Optimizer.ToString().ToLowerInvariant();
        string model = file.Text[..file.Text.IndexOf("[training]", StringComparison.Ordinal)]
            .Replace("fit_frames = 160000", "fit_frames = 320");
        return RecipeFile.Parse(
            $"{model}[training]\nsteps = 2\noptimizer = \"{optimizer}\"\nclip_frames = 16\nchunk_frames = 8\nbatch_clips = 2\n[[data]]\nkind = \"synthesized\"\nmodal_weight = 1\n", name);
    }
}
