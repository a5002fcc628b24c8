using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using LiveTranscriber.Trainer.Datasets;
using Tomlyn;
using Tomlyn.Model;

namespace LiveTranscriber.Trainer.Recipes;

/// <summary>A recipe with the TOML text that it came from, which checkpoints and models carry along.</summary>
internal sealed partial record RecipeFile(Recipe Recipe, string Text)
{
    // Recipes share their settings types with the model file's JSON, so TOML is read by way of JSON.
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        AllowOutOfOrderMetadataProperties = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    public static RecipeFile Read(string path) => Parse(TextFile.Read(path), path);

    public static RecipeFile Parse(string text, string source)
    {
        text = DecimalComma().Replace(text.ReplaceLineEndings("\n"), ".");
        try
        {
            JsonNode tree = ToJson(TomlSerializer.Deserialize<TomlTable>(text) ?? []);
            if (tree["format"] is not JsonValue value || !value.TryGetValue(out long format) || format < 1)
            {
                throw new InvalidDataException($"format is missing or wrong: a recipe starts with 'format = {Recipe.FormatVersion}'");
            }

            if (format > Recipe.FormatVersion)
            {
                throw new InvalidDataException($"format {format} is newer than this program's {Recipe.FormatVersion}, so update LiveTranscriber");
            }

            Recipe recipe = tree.Deserialize<Recipe>(Options)!;
            recipe.Validate();
            return new RecipeFile(recipe, text);
        }
        catch (TomlException error)
        {
            string cause = error.Diagnostics.Count > 0 ? error.Diagnostics[0].Message : error.Message;
            throw Mistake(source, error.Line, $"this is not valid TOML: {cause}", error);
        }
        catch (JsonException error)
        {
            string path = (error.Path ?? "$").TrimStart('$', '.');
            throw Mistake(source, LineOf(text, path), Explain(error.Message, path), error);
        }
        catch (NotSupportedException error)
        {
            string path = PathInMessage().Match(error.Message).Groups[1].Value;
            throw Mistake(source, LineOf(text, path), $"{path} needs a kind", error);
        }
        catch (InvalidDataException error)
        {
            Match named = SettingInMessage().Match(error.Message);
            throw Mistake(source, LineOf(text, named.Groups[1].Value, named.Groups[2].Value), error.Message, error);
        }
    }

    /// <summary>Whether weights trained under the other recipe mean the same under this one.</summary>
    public bool HasNetworkOf(RecipeFile other) => Identity(Recipe) == Identity(other.Recipe);

    private static string Identity(Recipe recipe) =>
        JsonSerializer.Serialize(new { recipe.FrontEnd, recipe.Network, recipe.LookAheadFrames, Values = recipe.Decoder.ValuesPerKey() }, Options);

    private static TranscriberException Mistake(string source, int? line, string cause, Exception error) =>
        new($"'{source}'{(line is null ? "" : $", line {line}")}: {cause.TrimEnd('.')}. See docs/recipes.md.", error);

    private static string Explain(string message, string path)
    {
        string table = path.Length == 0 ? "the recipe" : path;
        return message.Contains("could not be mapped", StringComparison.Ordinal) ? $"there is no setting {path}"
            : message.Contains("missing required", StringComparison.Ordinal) ? $"{table} lacks {message[(message.LastIndexOf(':') + 1)..].Trim()}"
            : message.Contains("discriminator", StringComparison.Ordinal) ? $"{table} has an unknown kind"
            : $"{table} has the wrong type of value";
    }

    /// <summary>Follows a path such as data[1].weight down the text, as far as its parts can be found.</summary>
    private static int? LineOf(string text, string path, string value = "")
    {
        int? found = null;
        foreach (Match part in PathPart().Matches(path))
        {
            string suffix = value.Length > 0 && text.Contains($"{part.Value} = {value}", StringComparison.Ordinal) ? $" = {Regex.Escape(value)}" : @"\s*[=\].]";
            MatchCollection uses = new Regex($@"(?m)^[^#\n]*?(?<![\w""/-])({part.Groups[1].Value}){suffix}").Matches(text, LineStart(text, found ?? 0));
            if (uses.Count > 0)
            {
                int index = part.Groups[2].Success ? int.Parse(part.Groups[2].ValueSpan, provider: null) : 0;
                found = uses[Math.Min(index, uses.Count - 1)].Groups[1].Index;
            }
        }

        return found is int position ? text.AsSpan(0, position).Count('\n') + 1 : null;
    }

    private static int LineStart(string text, int position) => text.AsSpan(0, position).LastIndexOf('\n') + 1;

    private static JsonNode ToJson(object? value) => value switch
    {
        TomlTable table => new JsonObject(table.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)ToJson(pair.Value)))),
        string text => JsonValue.Create(text),
        System.Collections.IEnumerable items => new JsonArray([.. items.Cast<object>().Select(ToJson)]),
        long whole => JsonValue.Create(whole),
        double number when double.IsFinite(number) => JsonValue.Create(number),
        bool flag => JsonValue.Create(flag),
        _ => JsonValue.Create($"{value}"),
    };

    /// <summary>"rate = 0,004" alone on a line can only be a decimal. "steps = 100,000" may be thousands, and stays an error.</summary>
    [GeneratedRegex(@"(?m)(?<=^[ \t]*[\w.]+[ \t]*=[ \t]*-?\d+),(?=\d+(e-?\d+)?[ \t]*(#.*)?$)(?!(?<=[1-9]\d*,)\d{3}\b)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"(\w+)(?:\[(\d{1,6})\])?")]
    private static partial Regex PathPart();

    [GeneratedRegex(@"Path: \$\.?(\S*)")]
    private static partial Regex PathInMessage();

    [GeneratedRegex(@"^(?:the length of )?(\w+)(?: is ([-\d.]+),)?")]
    private static partial Regex SettingInMessage();
}
