using System.Text;

namespace LiveTranscriber.Inference;

/// <summary>
/// Reads an ONNX file's metadata and skips the rest. The metadata decides how the session is made, so it is needed
/// before ONNX Runtime sees the file, and a foreign file is refused without being loaded.
/// </summary>
internal static class OnnxMetadata
{
    public const int MaxBytes = 1 << 20;

    // Field numbers from onnx.proto: ModelProto.graph and .metadata_props, and StringStringEntryProto.key and .value.
    private const int GraphField = 7, MetadataField = 14, KeyField = 1, ValueField = 2;

    public static Dictionary<string, string> Read(Stream stream)
    {
        var metadata = new Dictionary<string, string>();
        long total = 0;
        bool hasGraph = false;
        foreach ((int field, long length) in Fields(stream, stream.Length))
        {
            hasGraph |= field == GraphField;
            if (field != MetadataField)
            {
                continue;
            }

            total += length;
            Limits.Require("the size of its metadata", total, 0, MaxBytes);
            string key = "", value = "";
            foreach ((int part, long partLength) in Fields(stream, stream.Position + length))
            {
                byte[] text = new byte[partLength];
                stream.ReadExactly(text);
                key = part == KeyField ? Encoding.UTF8.GetString(text) : key;
                value = part == ValueField ? Encoding.UTF8.GetString(text) : value;
            }

            metadata[key] = value;
        }

        return hasGraph ? metadata : throw Broken();
    }

    /// <summary>The length-delimited protobuf fields up to <paramref name="end"/>, with the stream at the start of each.</summary>
    private static IEnumerable<(int Field, long Length)> Fields(Stream stream, long end)
    {
        while (stream.Position < end)
        {
            ulong tag = ReadNumber(stream);
            if (tag >> 3 is 0 or > 1000 || (tag & 7) is not (0 or 2))
            {
                throw Broken();
            }

            ulong number = ReadNumber(stream);
            if ((tag & 7) == 0)
            {
                continue;
            }

            if (stream.Position > end || number > (ulong)(end - stream.Position))
            {
                throw Broken();
            }

            long next = stream.Position + (long)number;
            yield return ((int)(tag >> 3), (long)number);
            stream.Position = next;
        }
    }

    private static ulong ReadNumber(Stream stream)
    {
        ulong number = 0;
        for (int shift = 0, next; shift < 64 && (next = stream.ReadByte()) >= 0; shift += 7)
        {
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }

        throw Broken();
    }

    private static InvalidDataException Broken() => new("it is not an ONNX file, or it is cut short");
}
