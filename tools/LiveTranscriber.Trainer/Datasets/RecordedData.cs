using System.Security.Cryptography;
using System.Text;
using LiveTranscriber.Trainer.Recipes;

namespace LiveTranscriber.Trainer.Datasets;

/// <summary>A folder of recordings with labels.</summary>
internal sealed record RecordedData : DataSettings
{
    public required string Path { get; init; }

    /// <summary>The share of pieces kept for validation, where the data set does not name its own.</summary>
    public double ValidationShare { get; init; } = 0.1;

    /// <summary>Takes only recordings that MusicNet's metadata gives this ensemble, such as "Solo Piano".</summary>
    public string? Ensemble { get; init; }

    /// <summary>Adds a random microphone's tone and level to each training clip.</summary>
    public bool Vary { get; init; } = true;

    public override IClipSource? Open(DataFolder folder, Split split, int sampleRate)
    {
        List<Recording> chosen = Choose(folder.Load(folder.Resolve(Path), () => Recordings.Require(folder.Resolve(Path))), split);
        return chosen.Count > 0 ? new RecordedClips(chosen, folder, sampleRate, Vary && split == Split.Training)
            : split == Split.Training ? throw new TranscriberException(
                $"'{folder.Resolve(Path)}' leaves no recording to train on. Check its splits and the recipe's ensemble.")
            : null;
    }

    /// <summary>Pieces are ranked by a hash of their name, so the split does not depend on where the files lie.</summary>
    public List<Recording> Choose(List<Recording> all, Split split)
    {
        all = all.FindAll(recording => Ensemble is null || Ensemble.Equals(recording.Ensemble, StringComparison.OrdinalIgnoreCase));
        HashSet<string> tested = [.. all.Where(recording => recording.Split == Split.Test).Select(recording => recording.Piece)];
        string[] pieces = [.. all.Where(recording => recording.Split is null).Select(recording => recording.Piece).Except(tested)
            .OrderBy(piece => BitConverter.ToUInt64(SHA256.HashData(Encoding.UTF8.GetBytes(piece))))];
        HashSet<string> heldOut = [.. pieces.Take(Math.Min(pieces.Length - 1, (int)Math.Ceiling(ValidationShare * pieces.Length)))];
        return all.FindAll(recording =>
            split == (recording.Split ?? (tested.Contains(recording.Piece) ? Split.Test : heldOut.Contains(recording.Piece)
                ? Split.Validation
                : Split.Training)));
    }

    public override void Validate(Recipe recipe)
    {
        base.Validate(recipe);
        Limits.Require("validation_share", ValidationShare, 0, 0.9);
    }
}
