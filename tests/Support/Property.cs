namespace LiveTranscriber.Testing;

internal static class Property
{
    /// <summary>Checks a property on the same cases in every run.</summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> check, int count = 200)
    {
        var random = new PCG(1, 20_240_601);
        for (int i = 0; i < count; i++)
        {
            check(cases.Generate(random, null, out _));
        }
    }

    /// <summary>A valid file with a few bytes changed near its start or its end, and perhaps cut short.</summary>
    public static Gen<byte[]> Damaged(byte[] valid, int nearBytes = int.MaxValue)
    {
        Gen<int> near = Gen.Int[0, Math.Min(nearBytes, valid.Length) - 1];
        return Gen.Select(Gen.Select(near, Gen.Bool, Gen.Byte).Array[0, 4], Gen.Int[0, 4 * valid.Length], (changes, length) =>
        {
            byte[] bytes = [.. valid];
            foreach ((int at, bool fromEnd, byte value) in changes)
            {
                bytes[fromEnd ? ^(at + 1) : at] = value;
            }

            return bytes[..Math.Min(length, bytes.Length)];
        });
    }

    /// <summary>
    /// Asserts that bad input is either read or refused with a message, and that enough of it is refused to mean something.
    /// </summary>
    public static void IsReadOrRefused(this Gen<byte[]> cases, Action<byte[]> read, int count = 300)
    {
        int refused = 0;
        cases.Holds(
            bytes =>
            {
                Exception error = Record.Exception(() => read(bytes));
                Assert.True(error is null or TranscriberException, error?.ToString());
                refused += error is null ? 0 : 1;
            },
            count);
        Assert.InRange(refused, 1, count - 1);
    }
}
