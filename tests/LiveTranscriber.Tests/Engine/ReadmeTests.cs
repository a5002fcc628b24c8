namespace LiveTranscriber.Tests.Engine;

public sealed class ReadmeTests
{
    [Fact]
    public void The_library_example_is_the_compiled_one_and_prints_notes()
    {
        string[] source = File.ReadAllLines(Repository.File("tests/LiveTranscriber.Tests/Engine/ReadmeExample.cs"));
        Assert.Contains($"```csharp\n{string.Join('\n', source[6..^2].Select(line => line[8..]))}\n```",
            File.ReadAllText(Repository.File("README.md")));

        TextWriter console = Console.Out;
        using var printed = new StringWriter();
        Console.SetOut(printed);
        ReadmeExample.Print(Repository.Demo(seconds: 1), 16_000);
        Console.SetOut(console);
        Assert.Matches(@"0\.\d{3} s: 76 on, velocity \d+", printed.ToString());
    }
}
