using System.Text.Json;
using System.Text.RegularExpressions;
using Tomlyn;

namespace LiveTranscriber.Trainer.Recipes;

/// <summary>Puts what the parsers and the checks complain of into a recipe's own terms, and finds the line.</summary>
internal static partial class RecipeMistakes
{
    public static (int? Line, string Cause) Explain(Exception error, string text)
    {
        switch (error)
        {
            case TomlException toml:
                return (toml.Line, $"this is not valid TOML: {(toml.Diagnostics.Count > 0 ? toml.Diagnostics[0].Message : toml.Message)}");
            case JsonException json:
                string path = (json.Path ?? "$").TrimStart('$', '.');
                return json.Message.Contains("discriminator", StringComparison.Ordinal)
                    ? (LineOf(text, path + ".kind"), $"{path} has an unknown kind")
                    : (LineOf(text, path), Reword(json.Message, path));
            case NotSupportedException:
                string table = PathInMessage().Match(error.Message).Groups[1].Value;
                return (LineOf(text, table), $"{table} needs a kind");
            default:
                Match named = SettingInMessage().Match(error.Message);
                return (LineOf(text, named.Groups[1].Value, named.Groups[2].Value), error.Message);
        }
    }

    private static string Reword(string message, string path)
    {
        string table = path.Length == 0 ? "the recipe" : path;
        return message.Contains("could not be mapped", StringComparison.Ordinal) ? $"there is no setting {path}"
            : message.Contains("missing required", StringComparison.Ordinal)
                ? $"{table} lacks {message[(message.LastIndexOf(':') + 1)..].Trim()}"
            : $"{table} has the wrong type of value";
    }

    /// <summary>Follows a path such as data[1].weight down the text, as far as its parts can be found.</summary>
    private static int? LineOf(string text, string path, string value = "")
    {
        int? found = null;
        foreach (Match part in PathPart().Matches(path))
        {
            string suffix = value.Length > 0 && text.Contains($"{part.Value} = {value}", StringComparison.Ordinal)
                ? $" = {Regex.Escape(value)}"
                : @"\s*[=\].]";
            MatchCollection uses = new Regex($@"(?m)^[^#\n]*?(?<![\w""/-])({part.Groups[1].Value}){suffix}")
                .Matches(text, LineStart(text, found ?? 0));
            if (uses.Count > 0)
            {
                int index = part.Groups[2].Success ? int.Parse(part.Groups[2].ValueSpan, provider: null) : 0;
                found = uses[Math.Min(index, uses.Count - 1)].Groups[1].Index;
            }
        }

        return found is int position ? text.AsSpan(0, position).Count('\n') + 1 : null;
    }

    private static int LineStart(string text, int position) => text.AsSpan(0, position).LastIndexOf('\n') + 1;

    [GeneratedRegex(@"(\w+)(?:\[(\d{1,6})\])?")]
    private static partial Regex PathPart();

    [GeneratedRegex(@"Path: \$\.?(\S*)")]
    private static partial Regex PathInMessage();

    [GeneratedRegex(@"^(?:the length of )?(\w+)(?: is ([-\d.]+),)?")]
    private static partial Regex SettingInMessage();
}
