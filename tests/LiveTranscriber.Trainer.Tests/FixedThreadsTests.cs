using LiveTranscriber.Trainer.Training;

namespace LiveTranscriber.Trainer.Tests;

public sealed class FixedThreadsTests
{
    [Fact]
    public void Each_part_keeps_a_thread_of_its_own_even_after_a_failure()
    {
        using var workers = new FixedThreads(3);
        int[] first = workers.Run(_ => Environment.CurrentManagedThreadId);
        Assert.Equal(4, first.Append(Environment.CurrentManagedThreadId).Distinct().Count());
        Assert.Throws<InvalidDataException>(() => workers.Run(part => part == 1 ? throw new InvalidDataException() : part));
        for (int step = 0; step < 50; step++)
        {
            Assert.Equal(first, workers.Run(_ => Environment.CurrentManagedThreadId));
        }
    }
}
