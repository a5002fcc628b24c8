using Microsoft.ML.OnnxRuntime;

namespace LiveTranscriber.Inference;

/// <summary>Starts ONNX Runtime as a live program needs it: quiet, on the caller's thread, and never spinning.</summary>
internal static class Runtime
{
    private const string CudaProvider = "CUDAExecutionProvider";

    private static readonly Lazy<OrtEnv> Environment = new(Start);

    /// <summary>True with the GPU flavour of ONNX Runtime, even where CUDA itself is missing.</summary>
    public static bool HasCudaSupport => Environment.Value.GetAvailableProviders().Contains(CudaProvider);

    public static string Version => Environment.Value.GetVersionString();

    public static SessionOptions CreateOptions(InferenceDevice device)
    {
        _ = Environment.Value;
        if (device == InferenceDevice.Cuda && !HasCudaSupport)
        {
            throw new TranscriberException(
                "CUDA is not available: this build has only the CPU flavour of ONNX Runtime. " +
                "Build with -p:Gpu=true (the package Microsoft.ML.OnnxRuntime.Gpu), or use the device 'cpu'.");
        }

        var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        options.AddSessionConfigEntry("session.intra_op.allow_spinning", "0");
        if (device == InferenceDevice.Cuda)
        {
            try
            {
                options.AppendExecutionProvider_CUDA();
            }
            catch (OnnxRuntimeException error)
            {
                options.Dispose();
                throw CudaFailure(error);
            }
        }

        return options;
    }

    public static TranscriberException CudaFailure(Exception error)
    {
        // The loader's own words come last, after ONNX Runtime's source location.
        const string marker = "with error: ";
        string message = error.Message.Trim().ReplaceLineEndings(" ");
        int at = message.LastIndexOf(marker, StringComparison.Ordinal);
        string cause = at < 0 ? message : message[(at + marker.Length)..];
        return new TranscriberException(
            $"CUDA is not available ({cause}). Install the NVIDIA driver, CUDA 13 and cuDNN 9, or use the device 'cpu'.", error);
    }

    private static OrtEnv Start()
    {
        try
        {
            if (OrtEnv.IsCreated)
            {
                return OrtEnv.Instance();
            }

            // Every failure also arrives as an exception, so the log would only repeat it in red.
            var options = new EnvironmentCreationOptions { logId = "LiveTranscriber", logLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            OrtEnv environment = OrtEnv.CreateInstanceWithOptions(ref options);
            environment.DisableTelemetryEvents();
            return environment;
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException)
        {
            throw new TranscriberException(
                "The native library onnxruntime cannot be loaded. Reinstall LiveTranscriber for this system: the library ships with it.", error);
        }
    }
}
