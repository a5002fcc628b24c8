namespace LiveTranscriber.Inference.Kernels;

/// <summary>A graph works out every row and then chooses some. This finds the earlier layers whose other rows nothing reads.</summary>
internal static class RestingRows
{
    public static void LeaveOut(List<Layer> layers, Plane output)
    {
        // Null where all of a plane's rows are read.
        Dictionary<Plane, ChoiceLayer?> needs = new() { [output] = null };
        foreach (Layer layer in Enumerable.Reverse(layers))
        {
            if (layer is not DenseLayer dense)
            {
                Need(layer is PoolLayer pool ? pool.Source : ((ChoiceLayer)layer).Scores, null);
                continue;
            }

            Plane[] written = dense.Bytes is null ? [dense.Floats] : [dense.Floats, dense.Bytes];
            ChoiceLayer?[] wanted = [.. written.Where(needs.ContainsKey).Select(plane => needs[plane]).Distinct()];
            if (dense.Choice is null && wanted is [ChoiceLayer choice] && choice.Place < dense.Place && choice.Rows == dense.Rows)
            {
                dense.Choice = choice;
            }

            dense.Taps.ForEach(tap => Need(tap.Plane, tap is { DelayFrames: 0, ShiftRows: 0 } ? dense.Choice : null));
            dense.Addends.ForEach(addend => Need(addend, dense.Choice));
            if (dense.Otherwise is Plane otherwise)
            {
                Need(otherwise, null);
            }
        }

        void Need(Plane plane, ChoiceLayer? choice) => needs[plane] = needs.GetValueOrDefault(plane, choice) == choice ? choice : null;
    }
}
