namespace LiveTranscriber.Testing;

/// <summary>A base for tests that need a folder of their own.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("live-transcriber-test-").FullName;

    public virtual void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name)
    {
        string path = Path.Combine(Folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        return path;
    }

    protected string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    protected string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    /// <summary>The demo's first seconds as the ffmpeg program saves them.</summary>
    protected string Encode(string name, string options = "", double seconds = 4)
    {
        Child.Succeed("ffmpeg", ["-v", "error", "-y", "-i", Repository.DemoAudio, "-t", $"{seconds}",
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), At(name)]);
        return At(name);
    }
}
