using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using TorchSharp;
using static TorchSharp.torch;

namespace LiveTranscriber.Trainer.Training;

/// <summary>Starts libtorch, and picks the device and the number format that train fastest.</summary>
internal static partial class Libtorch
{
    // From glibc's malloc.h.
    private const int TrimThreshold = -1, TopPad = -2, MmapThreshold = -3;

    private static readonly Lazy<Device> Started = new(Load);

    /// <summary>Call before any other use of TorchSharp. The device is the GPU where a CUDA libtorch and a GPU are present.</summary>
    public static Device Start(int threads)
    {
        Device device = Started.Value;
        set_num_threads(threads);
        return device;
    }

    /// <summary>Processors with bfloat16 instructions multiply it about four times faster than float. Weights stay float.</summary>
    public static ScalarType FastestPrecision(Device device) =>
        device.type == DeviceType.CPU && Avx512F.IsSupported && (X86Base.CpuId(7, 1).Eax & (1 << 5)) != 0
            ? ScalarType.BFloat16
            : ScalarType.Float32;

    private static Device Load()
    {
        try
        {
            if (OperatingSystem.IsLinux())
            {
                OldLibstdcxx.LoadTorchSharpIfNeeded();

                // By default glibc gives each large tensor back to the system, and every step pays to fault it in again.
                _ = MallocOption(MmapThreshold, 1 << 30);
                _ = MallocOption(TrimThreshold, int.MaxValue);

                // Other threads' heaps come in pieces of 64 MB, and are kept only if the padding is larger.
                _ = MallocOption(TopPad, 1 << 27);
            }

            return cuda.is_available() ? CUDA : CPU;
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException or NotSupportedException)
        {
            throw new TranscriberException(
                "The native library libtorch cannot be loaded. It exists for x64 Linux with glibc, x64 Windows and Apple silicon: " +
                "build the trainer on such a machine with ./run trainer.", error);
        }
    }

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int MallocOption(int option, int value);
}
