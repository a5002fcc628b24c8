using System.CommandLine;
using LiveTranscriber.IO.Live;

namespace LiveTranscriber.IO.Commands;

/// <summary>The options of every command that runs the engine.</summary>
internal sealed class EngineOptions
{
    private readonly Option<string> model =
        CommandLine.Text("--model", "NAME|FILE", $"A shipped model or an .onnx file. [default: {ModelCatalog.DefaultName}]");
    private readonly Option<TranscriptionMode> mode = CommandLine.Choice<TranscriptionMode>("--mode", "The trade of delay for accuracy.");
    private readonly Option<InferenceDevice> device = CommandLine.Choice<InferenceDevice>("--device", "Where the model runs.");
    private readonly Option<double?> sensitivity =
        CommandLine.Number<double>("--sensitivity", "0..1", "Higher finds more soft notes, and more false ones.", 0, 1, 0.5);
    private readonly Option<double?> tuning = CommandLine.Number<double>(
        "--tuning", "HZ", "The piano's A4, if it is far from 440.", TranscriberOptions.MinTuningHz, TranscriberOptions.MaxTuningHz, 440);
    private readonly Option<int?> minVelocity =
        CommandLine.Number<int>("--min-velocity", "1..127", "Leave out softer notes, such as faint sounds in the room give.", 1, 127, 1);
    private readonly Option<bool> pedal = new("--pedal")
    {
        Description = "Send the sustain pedal as CC64, and end each note when its key is released.",
    };

    public EngineOptions(Command command) => command.AddAll(model, mode, sensitivity, minVelocity, pedal, tuning, device);

    public TranscriberOptions Read(ParseResult parsed) => new()
    {
        Model = ModelCatalog.Load(parsed.GetValue(model)),
        Mode = parsed.GetValue(mode),
        Device = parsed.GetValue(device),
        Sensitivity = parsed.GetValue(sensitivity)!.Value,
        MinVelocity = parsed.GetValue(minVelocity)!.Value,
        Pedal = parsed.GetValue(pedal),
        TuningHz = parsed.GetValue(tuning)!.Value,
    };

    public LiveSettings ReadLive(ParseResult parsed) => new()
    {
        Engine = Read(parsed),
        ModelName = parsed.GetValue(model) ?? ModelCatalog.DefaultName,
        TuningHz = parsed.GetResult(tuning) is { Implicit: false } ? parsed.GetValue(tuning) : null,
    };
}
