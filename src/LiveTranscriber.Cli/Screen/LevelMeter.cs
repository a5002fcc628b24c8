namespace LiveTranscriber.Cli.Screen;

/// <summary>The input's level, and advice on the gain.</summary>
internal sealed class LevelMeter(double intervalSeconds)
{
    private const double FloorDb = -90, FallDbPerSecond = 24;
    private const double ClippingPeak = 0.99, ClippingHoldSeconds = 3;

    /// <summary>The gain is too low when nothing reaches this level for this long. Rests are shorter.</summary>
    private const double QuietDb = -45, QuietSeconds = 5;

    private double sinceClipping = ClippingHoldSeconds, sinceLoudEnough;

    public double Decibels { get; private set; } = FloorDb;

    public bool IsClipping => sinceClipping < ClippingHoldSeconds;

    public bool IsTooQuiet => sinceLoudEnough >= QuietSeconds;

    /// <summary>Takes the largest sample of the last interval.</summary>
    public void Update(float peak)
    {
        double decibels = Math.Max(FloorDb, 20 * Math.Log10(peak));
        Decibels = Math.Max(decibels, Decibels - (FallDbPerSecond * intervalSeconds));
        sinceClipping = peak >= ClippingPeak ? 0 : sinceClipping + intervalSeconds;
        sinceLoudEnough = decibels >= QuietDb ? 0 : sinceLoudEnough + intervalSeconds;
    }
}
