using System.Diagnostics;

namespace LiveTranscriber.Inference;

/// <summary>Opens a model on the device that was asked for, or on the quicker one.</summary>
internal static class DeviceChoice
{
    private const int TimedCalls = 21;

    /// <summary>The session, and a line for the user where a GPU build ends up on the CPU.</summary>
    public static (StreamingSession Session, string? Note) Open(TranscriptionModel model, InferenceDevice device, int maxFramesPerCall)
    {
        if (device != InferenceDevice.Auto)
        {
            return (new StreamingSession(model, device, maxFramesPerCall), null);
        }

        var cpu = new StreamingSession(model, InferenceDevice.Cpu, maxFramesPerCall);
        if (!Runtime.HasCudaSupport)
        {
            return (cpu, null);
        }

        StreamingSession cuda;
        try
        {
            cuda = new StreamingSession(model, InferenceDevice.Cuda, maxFramesPerCall);
        }
        catch (TranscriberException)
        {
            return (cpu, "CUDA is not available, so the model runs on the CPU.");
        }

        // A small model can take longer to launch on a GPU than to run on the CPU.
        bool cudaWins = MedianCall(cuda) < MedianCall(cpu);
        (cudaWins ? cpu : cuda).Dispose();
        return cudaWins ? (cuda, null) : (cpu, "The model runs on the CPU, which is quicker than the GPU for it.");
    }

    private static TimeSpan MedianCall(StreamingSession session)
    {
        var times = new TimeSpan[TimedCalls];
        for (int i = 0; i < times.Length; i++)
        {
            long start = Stopwatch.GetTimestamp();
            session.Run();
            times[i] = Stopwatch.GetElapsedTime(start);
        }

        session.Reset();
        Array.Sort(times);
        return times[TimedCalls / 2];
    }
}
