using System.Globalization;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Plausibility;

/// <summary>Values that stand for a missing frame: the one that the user names, or the exact 0 that some programs write for FRET in the dark.</summary>
internal static class DarkFrames
{
    /// <summary>A noisy signal is never exactly 0 for this many frames in a row by chance.</summary>
    public const int LongRun = 10;

    /// <summary>A frame is dark below this share of the usual light.</summary>
    public const double DarkShare = 0.5;

    /// <summary>A number, or NaN for "None", which no value equals.</summary>
    public static double? ParseMissingValue(string? text)
    {
        double value = double.NaN;
        bool understood = text is null || text.Equals("None", StringComparison.OrdinalIgnoreCase)
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        Setting.Require(understood, nameof(ImportOptions.MissingValue), "a number with a decimal point, such as 0 or -9999, or None");
        return text is null ? null : value;
    }

    /// <summary>The stored signal with those frames missing; null if it has none stored.</summary>
    public static double[]? Mask(RawTrace trace, ImportOptions options, List<string> warnings)
    {
        if (trace.Signal is not { } signal)
        {
            return null;
        }

        if (options.MissingValue is { } mark)
        {
            return [.. signal.Select(value => value == mark ? double.NaN : value)];
        }

        if (trace.IsIdealized || signal.AsSpan().IndexOf(new double[LongRun]) < 0 || SeriesTraits.IsWhole(signal) || SeriesTraits.HasFewValues(signal))
        {
            return signal;
        }

        if (trace is not { Donor: { } donor, Acceptor: { } acceptor })
        {
            warnings.Add("It is exactly 0 for many frames in a row, as some programs write for darkness or padding. "
                + "If those are no data, give -MissingValue 0; if they are, -MissingValue None.");
            return signal;
        }

        double[] light = [.. donor.Zip(acceptor, (d, a) => d + a)];
        double dim = DarkShare * SeriesTraits.Quantile(SeriesTraits.SortedSample([.. light.Where((_, t) => signal[t] != 0)]), 0.5);

        // With no photon from the acceptor, 0 is the true ratio.
        bool IsDark(int t) => signal[t] == 0 && !(acceptor[t] == 0 && donor[t] > 0) && light[t] < dim;
        int dark = Enumerable.Range(0, signal.Length).Count(IsDark);
        if (dark > 0)
        {
            warnings.Add(Invariant($"Its FRET is exactly 0 in {dark} dark frames, which are taken as missing. To keep them, give -MissingValue None."));
        }

        return [.. signal.Select((value, t) => IsDark(t) ? double.NaN : value)];
    }
}
