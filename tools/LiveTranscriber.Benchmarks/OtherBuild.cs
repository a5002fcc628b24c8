using System.Reflection;
using System.Runtime.Loader;

namespace LiveTranscriber.Benchmarks;

/// <summary>The engine of another build, with its own default model, loaded beside this one and used through its public interface.</summary>
internal sealed class OtherBuild : IDisposable
{
    private readonly IDisposable transcriber;

    /// <param name="program">A published program, beside which its engine lies.</param>
    /// <param name="sampleRate">Of the input.</param>
    public OtherBuild(string program, int sampleRate)
    {
        string path = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(program))!, "LiveTranscriber.dll");
        Assembly engine = File.Exists(path)
            ? new AssemblyLoadContext(program).LoadFromAssemblyPath(path)
            : throw new TranscriberException($"'{path}' does not exist. Publish that build's src/LiveTranscriber.Cli first.");
        Type type = engine.GetType(typeof(Transcriber).FullName!, throwOnError: true)!;
        Type note = engine.GetType(typeof(NoteEvent).FullName!, throwOnError: true)!;
        Delegate onNote = new Action<int>(Ignore).Method.GetGenericMethodDefinition().MakeGenericMethod(note)
            .CreateDelegate(typeof(Action<>).MakeGenericType(note));
        transcriber = (IDisposable)Activator.CreateInstance(type, sampleRate, onNote, null)!;
        Process = type.GetMethod(nameof(Transcriber.Process))!.CreateDelegate<Action<ReadOnlySpan<float>>>(transcriber);
    }

    public Action<ReadOnlySpan<float>> Process { get; }

    public void Dispose() => transcriber.Dispose();

    private static void Ignore<T>(T note)
    {
    }
}
