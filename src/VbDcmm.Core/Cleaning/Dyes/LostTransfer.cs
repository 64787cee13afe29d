using VbDcmm.Fitting.Filtering;

namespace VbDcmm.Cleaning;

/// <summary>
/// Finds where the acceptor is dark from FRET alone. A real low level can look the same, and a long stay in one is what dynamic
/// disorder looks like. So the lowest level counts as dark only if it is as low as no transfer, and is not a level that the molecule keeps to.
/// </summary>
internal static class LostTransfer
{
    /// <summary>FRET levels that differ by less are one.</summary>
    public const double SameLevel = 0.04;

    private const int MostLevels = 5, FewBlinks = 5;

    // The most apparent FRET that no transfer can give: when all is corrected; with a usual leakage; with a large one; and with a background too.
    private const double Zero = 0.05, UsualLeakage = 0.095, LargeLeakage = 0.15, Uncorrected = 0.25;

    // Levels that differ by more are a molecule's own dynamics.
    private const double Distinct = 0.12;

    // Blinks fill less of a trace than this, and lie this many widths below the lowest real level.
    private const double MostBlinking = 0.15, LeastSeparation = 2;

    // A last dwell this improbable is of another kind than those before it. The second is enough where the molecule's own levels are others.
    private const double Improbable = 0.05, Unusual = 0.25;

    /// <returns>The dark frames, a doubt if a level that was left alone might be darkness, and the lowest level if it is surely real.</returns>
    public static (Darkness Dark, string? Doubt, double? Revisited) Find(
        double[] efficiency, DyeHints hints, bool backgroundKnown, CancellationToken cancellation)
    {
        bool leakageKnown = hints.Leakage is not null;
        var none = Darkness.Everywhere(efficiency, dark: false);
        if (Intensity.Levels(efficiency, MostLevels, Exposure.Auto, cancellation) is not { } fit)
        {
            return (none, null, null);
        }

        int count = fit.Levels.Count(level => level < Math.Max(fit.Levels[0], 0) + SameLevel);
        double low = fit.Levels[count - 1];
        if (count == fit.LevelCount)
        {
            return low <= Limit(UsualLeakage)
                ? (none, Doubt("Its FRET never leaves {0:F2}, so it may have no acceptor."), null)
                : (Darkness.Of(fit, 0, floor: 0), null, null);
        }

        var found = Darkness.Of(fit, count, low);
        int end = found.Bleach ?? efficiency.Length;
        (int visits, int frames) = found.Before(end);
        bool rare = frames <= MostBlinking * Intensity.Where(efficiency, t => t < end).Length || (visits <= 2 && frames <= 0.2 * found.TailLength);
        bool dynamic = Transitions(fit, count) >= 2;

        // The chance of so long a last dwell, if it and the earlier ones have one unknown rate.
        double chance = found.Bleach is null ? 1 : visits == 0 ? 0 : Math.Pow((double)frames / (frames + found.TailLength), visits);
        bool lasting = chance < Improbable, apart = fit.Levels[count] - low >= LeastSeparation * fit.Widths[count];
        bool dark = dynamic
            ? (low <= Zero && (apart || lasting)) || (chance < Unusual && low <= Limit(LargeLeakage) && fit.Levels[count] - low >= 2 * SameLevel)
            : (low <= Zero && leakageKnown) || (visits <= FewBlinks && chance < (low <= Zero ? Unusual : Improbable) && low <= Limit(UsualLeakage));
        if (rare && dark)
        {
            return (found, null, null);
        }

        string? doubt = low > (lasting && rare && !backgroundKnown ? Uncorrected : Limit(LargeLeakage)) ? null
            : lasting ? Doubt($"It ends with {found.TailLength} frames at FRET {{0:F2}}. They may be a real level or a bleached acceptor, and were kept.")
            : rare && (dynamic || low <= Zero) ? Doubt($"Its {visits} visit(s) to FRET {{0:F2}} may be a real level or acceptor blinks, and were kept.")
            : null;
        return (Darkness.Of(fit, 0, floor: low > Distinct ? 0 : null), doubt, rare ? null : low);

        double Limit(double withLeakage) => leakageKnown ? Zero : hints.SeeksLeakage ? Uncorrected : withLeakage;

        string Doubt(string format) => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, low);
    }

    /// <summary>The jumps between distinct levels above the lowest few.</summary>
    private static int Transitions(FilteredTrace fit, int lowest)
    {
        int[] above = [.. fit.LevelPath.Where(level => level > lowest)];
        return above.Zip(above.Skip(1)).Count(step => Math.Abs(fit.Levels[step.First - 1] - fit.Levels[step.Second - 1]) >= Distinct);
    }
}
