using System.Text.Json;
using System.Text.Json.Nodes;
using Tomlyn.Model;

namespace LiveTranscriber.Trainer.Recipes;

/// <summary>Converts between TOML's and JSON's trees.</summary>
internal static class TomlJson
{
    public static JsonNode ToJson(object? value) => value switch
    {
        TomlTable table => new JsonObject(table.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)ToJson(pair.Value)))),
        string text => JsonValue.Create(text),
        System.Collections.IEnumerable items => new JsonArray([.. items.Cast<object>().Select(ToJson)]),
        long whole => JsonValue.Create(whole),
        double number when double.IsFinite(number) => JsonValue.Create(number),
        bool flag => JsonValue.Create(flag),
        _ => JsonValue.Create($"{value}"),
    };

    public static object ToToml(JsonElement value, bool inline = false)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                var table = new TomlTable(inline);
                foreach (JsonProperty property in value.EnumerateObject().Where(property => property.Value.ValueKind != JsonValueKind.Null))
                {
                    table[property.Name] = ToToml(property.Value, inline: true);
                }

                return table;
            case JsonValueKind.Array:
                TomlArray array = [.. value.EnumerateArray().Select(item => ToToml(item, inline: true))];
                return array;
            case JsonValueKind.Number:
                return value.TryGetInt64(out long whole) ? whole : (object)value.GetDouble();
            default:
                return value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetBoolean();
        }
    }
}
