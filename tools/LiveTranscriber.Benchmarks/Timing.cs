namespace LiveTranscriber.Benchmarks;

internal static class Timing
{
    /// <summary>Milliseconds of processor time for each second of the audio that the work covers.</summary>
    public static double Cost(double audioSeconds, Action work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalMilliseconds / audioSeconds;
    }

    public static double Percentile(double[] values, double share) =>
        values.Order().ElementAt((int)Math.Round(share * (values.Length - 1)));
}
