using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Text;
using LiveTranscriber.IO.Native;

namespace LiveTranscriber.Cli.Screen;

/// <summary>Standard output as UTF-8, without allocating. Unlike <see cref="Console"/>, it notices when the reader has gone.</summary>
internal sealed class OutputBuffer
{
    private const int StandardOutput = 1, LongestPiece = 64;

    private readonly byte[] bytes = new byte[1 << 16];
    private int length;

    /// <summary>True once a write has failed: the pipe or the terminal was closed, or the disk is full.</summary>
    public bool IsClosed { get; private set; }

    public OutputBuffer Text(ReadOnlySpan<char> text)
    {
        foreach (Rune letter in text.EnumerateRunes())
        {
            Span<byte> space = Space();
            length += letter.EncodeToUtf8(space);
        }

        return this;
    }

    /// <summary>Right-aligned in a width.</summary>
    public OutputBuffer Number(double value, byte decimals = 0, int width = 0)
    {
        Span<byte> digits = stackalloc byte[LongestPiece / 2];
        Utf8Formatter.TryFormat(value, digits, out int count, new System.Buffers.StandardFormat('F', decimals));
        Span<byte> space = Space()[..Math.Max(width, count)];
        space.Fill((byte)' ');
        digits[..count].CopyTo(space[^count..]);
        length += space.Length;
        return this;
    }

    public unsafe void Flush()
    {
        fixed (byte* start = bytes)
        {
            for (int done = 0; done < length && !IsClosed;)
            {
                done += OperatingSystem.IsWindows() ? WriteOnWindows(start + done, length - done) : Write(start + done, length - done);
            }
        }

        length = 0;
    }

    private Span<byte> Space()
    {
        if (length + LongestPiece > bytes.Length)
        {
            Flush();
        }

        return bytes.AsSpan(length);
    }

    private unsafe int Write(byte* start, int count)
    {
        int written = (int)Libc.Write(StandardOutput, start, (nuint)count), error = Marshal.GetLastPInvokeError();
        if (written < 0)
        {
            IsClosed = error != Libc.Interrupted && error != Libc.WouldBlock;
            Thread.Sleep(1);
        }

        return Math.Max(0, written);
    }

    private unsafe int WriteOnWindows(byte* start, int count)
    {
        IsClosed = !Kernel32.WriteFile(Kernel32.GetStdHandle(Kernel32.StandardOutput), start, count, out int written, 0);
        return written;
    }
}
