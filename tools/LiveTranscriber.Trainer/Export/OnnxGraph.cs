using Google.Protobuf;
using LiveTranscriber.Inference;
using Onnx;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Export;

/// <summary>Builds an ONNX model node by node.</summary>
internal sealed class OnnxGraph
{
    public const long End = long.MaxValue;
    private const int Opset = 17, IrVersion = 8;

    private readonly GraphProto graph = new() { Name = "streaming" };
    private readonly List<StateDescription> states = [];

    public IReadOnlyList<StateDescription> States => states;

    /// <summary>Adds an operator with one output, and gives that output's name.</summary>
    public string Node(string op, string[] inputs, params (string Name, object Value)[] attributes) => Node(op, inputs, 1, attributes)[0];

    public string[] Node(string op, string[] inputs, int outputs, params (string Name, object Value)[] attributes)
    {
        var node = new NodeProto { OpType = op, Name = $"{op}_{graph.Node.Count}" };
        node.Input.Add(inputs);
        node.Output.Add(Enumerable.Range(0, outputs).Select(i => $"{node.Name}.{i}"));
        node.Attribute.Add(attributes.Select(attribute => attribute.Value switch
        {
            int number => new AttributeProto { Name = attribute.Name, Type = AttributeProto.Types.AttributeType.Int, I = number },
            long[] numbers => new AttributeProto { Name = attribute.Name, Type = AttributeProto.Types.AttributeType.Ints, Ints = { numbers } },
            _ => throw new ArgumentException($"The attribute {attribute.Name} is neither an int nor a long[].", nameof(attributes)),
        }));
        graph.Node.Add(node);
        return [.. node.Output];
    }

    public string Slice(string input, int axis, long start, long end) => Node("Slice", [input, Integers([start]), Integers([end]), Integers([axis])]);

    /// <summary>A weight keeps its name and layout, so that a model file can be fine-tuned without its checkpoint.</summary>
    public string Weight(string name, Tensor value)
    {
        graph.Initializer.Add(new TensorProto
        {
            Name = name,
            DataType = (int)TensorProto.Types.DataType.Float,
            Dims = { value.shape },
            RawData = ByteString.CopyFrom(value.detach().cpu().to(ScalarType.Float32).contiguous().bytes),
        });
        return name;
    }

    public string Constant(Tensor value) => Weight($"constant_{graph.Initializer.Count}", value);

    public string Integers(long[] values)
    {
        string name = $"integers_{graph.Initializer.Count}";
        graph.Initializer.Add(new TensorProto { Name = name, DataType = (int)TensorProto.Types.DataType.Int64, Dims = { values.Length }, Int64Data = { values } });
        return name;
    }

    /// <summary>Declares a state's input, and gives its output the named value.</summary>
    public void State(StateDescription state, string next)
    {
        states.Add(state);
        string? axis = state.DelayFrames > 0 ? state.AxisName() : null;
        graph.Input.Add(Describe(state.InputName(), axis, state.Shape));
        Output(next, Describe(state.OutputName(), axis, state.Shape));
    }

    public byte[] Finish(string result, ModelDescription description, IEnumerable<KeyValuePair<string, string>> extraMetadata)
    {
        graph.Input.Insert(0, Describe(ModelDescription.InputName, ModelDescription.FramesAxis, description.FrontEnd.Shape()));
        Output(result, Describe(ModelDescription.OutputName, ModelDescription.FramesAxis, [Keyboard.Keys, description.Decoder.ValuesPerKey()]));
        var model = new ModelProto { IrVersion = IrVersion, ProducerName = "live-transcriber-trainer", Graph = graph };
        model.OpsetImport.Add(new OperatorSetIdProto { Version = Opset });
        model.MetadataProps.Add(description.ToMetadata().Concat(extraMetadata).Select(pair => new StringStringEntryProto { Key = pair.Key, Value = pair.Value }));
        return model.ToByteArray();
    }

    private static ValueInfoProto Describe(string name, string? timeAxis, int[] sizes)
    {
        var shape = new TensorShapeProto();
        if (timeAxis is not null)
        {
            shape.Dim.Add(new TensorShapeProto.Types.Dimension { DimParam = timeAxis });
        }

        shape.Dim.Add(sizes.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size }));
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = new() { ElemType = (int)TensorProto.Types.DataType.Float, Shape = shape } } };
    }

    private void Output(string value, ValueInfoProto output)
    {
        graph.Node.Add(new NodeProto { OpType = "Identity", Name = $"Identity_{graph.Node.Count}", Input = { value }, Output = { output.Name } });
        graph.Output.Add(output);
    }
}
