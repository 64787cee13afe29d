namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>The levels of like channels are evenly spaced, so a step of twice the least has passed over one that was too brief to be found.</summary>
internal static class EvenLevels
{
    /// <summary>A fit's levels in the signal's units, with those put in; null if there are none, or they would be too many.</summary>
    public static double[]? Filled(FrameFit fit, int most)
    {
        double[] levels = Array.ConvertAll(fit.Levels, fit.Set.ToSignal), steps = [.. levels.Zip(levels.Skip(1), (low, high) => high - low)];
        double[] parts = Array.ConvertAll(steps, step => Math.Round(step / steps.Min()));
        double count = 1 + parts.Sum();
        IEnumerable<double> Within(int step) => Enumerable.Range(0, (int)parts[step]).Select(part => levels[step] + (steps[step] * part / parts[step]));
        return steps.Min() > 0 && count > levels.Length && count <= most ? [.. Enumerable.Range(0, steps.Length).SelectMany(Within), levels[^1]] : null;
    }
}
