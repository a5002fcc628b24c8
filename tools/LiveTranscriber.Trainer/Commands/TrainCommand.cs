using System.CommandLine;
using LiveTranscriber.IO;
using LiveTranscriber.Trainer.Datasets;
using LiveTranscriber.Trainer.Recipes;
using LiveTranscriber.Trainer.Training;

namespace LiveTranscriber.Trainer.Commands;

internal static class TrainCommand
{
    public static Command Create()
    {
        var recipePath = new Argument<string>("recipe") { Description = "The recipe file." }.NotEmpty();
        var data = new Option<string>("--data");
        var output = new Option<string>("--output", "-o");
        var minutes = CommandLine.Number<double>("--minutes", "N", "Pause after this long.", 0, 1e6);
        var threads = CommandLine.Number<int>("--threads", "N", "Threads for the network.", 1, 1024, Math.Max(1, Environment.ProcessorCount / 2));
        var command = new Command("train", "Train.") { recipePath, data, output, minutes, threads };
        command.SetAction(parsed =>
        {
            RecipeFile file = RecipeFile.Read(parsed.GetRequiredValue(recipePath));
            string path = parsed.GetRequiredValue(output);
            int count = parsed.GetValue(threads)!.Value;
            var device = Libtorch.Start(count);
            using var stop = new StopSignal();
            using Checkpoint checkpoint = File.Exists(path) ? Checkpoint.Load(path, device, file) : new Checkpoint(file, device);
            new TrainingRun(checkpoint, path, new DataFolder(parsed.GetRequiredValue(data)), count, Console.Out)
                .Train(TimeSpan.FromMinutes(parsed.GetValue(minutes) ?? 1e6), stop.Token);
        });
        return command;
    }
}
