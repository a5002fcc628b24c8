using System.Collections.Concurrent;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// Runs each part of a job on the same thread every time. glibc gives each thread a heap of its own, which
/// <see cref="Libtorch"/> tells it to keep. On the thread pool, every heap would in time grow to a part's full size.
/// </summary>
internal sealed class FixedThreads : IDisposable
{
    private readonly BlockingCollection<Task>[] queues;
    private readonly Thread[] threads;

    public FixedThreads(int parts)
    {
        queues = [.. Enumerable.Range(0, parts).Select(_ => new BlockingCollection<Task>())];
        threads = Array.ConvertAll(queues, queue => new Thread(() => Serve(queue)) { IsBackground = true });
        Array.ForEach(threads, thread => thread.Start());
    }

    /// <summary>Waits for every part, even if one fails, and then throws the first failure.</summary>
    public T[] Run<T>(Func<int, T> work)
    {
        var tasks = new Task<T>[queues.Length];
        foreach ((int part, BlockingCollection<Task> queue) in queues.Index())
        {
            queue.Add(tasks[part] = new Task<T>(() => work(part)));
        }

        return Task.WhenAll(tasks).GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        Array.ForEach(queues, queue => queue.CompleteAdding());
        Array.ForEach(threads, thread => thread.Join());
        Array.ForEach(queues, queue => queue.Dispose());
    }

    private static void Serve(BlockingCollection<Task> queue)
    {
        foreach (Task task in queue.GetConsumingEnumerable())
        {
            task.RunSynchronously();
        }
    }
}
