namespace LiveTranscriber;

/// <summary>A model, file, device or library cannot be used. The message names the cause and the remedy.</summary>
public sealed class TranscriberException : Exception
{
    /// <summary>Creates the error from a message that is fit to show to a user.</summary>
    public TranscriberException(string message)
        : base(message)
    {
    }

    /// <summary>Creates the error from a message that is fit to show to a user, and its cause.</summary>
    public TranscriberException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
