using System.Text.Json;
using System.Text.Json.Nodes;

namespace LiveTranscriber.Window.Protocol;

/// <summary>Reads JSON as a client of the protocol must: a field that is missing, or of another type, is null.</summary>
internal static class Fields
{
    /// <summary>Null for anything but a JSON object.</summary>
    public static JsonObject? Parse(string text)
    {
        try
        {
            JsonNode? node = JsonNode.Parse(text, documentOptions: new JsonDocumentOptions { AllowDuplicateProperties = false });

            // Half of a surrogate pair is JSON but not text, and would fail only when it is read.
            if (text.Contains(@"\ud", StringComparison.OrdinalIgnoreCase))
            {
                node?.ToJsonString();
            }

            return node as JsonObject;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            return null;
        }
    }

    public static string? AsText(this JsonNode? node) => node is JsonValue value && value.TryGetValue(out string? text) ? text : null;

    /// <summary>A node that was made from an integer does not give a double, unlike one that was parsed.</summary>
    public static double? AsNumber(this JsonNode? node) =>
        node is not JsonValue value ? null
        : value.TryGetValue(out double number) ? number
        : value.TryGetValue(out int whole) ? whole
        : null;

    public static bool IsTrue(this JsonNode? node) => node?.GetValueKind() == JsonValueKind.True;

    public static IEnumerable<JsonObject> Objects(this JsonNode? node) => (node as JsonArray)?.OfType<JsonObject>() ?? [];
}
