using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Formats.Plausibility;

/// <summary>What the values of a series say about its meaning. Missing values are passed over.</summary>
internal static class SeriesTraits
{
    /// <summary>Below this, chance makes any pattern, so a table is read by its shape alone.</summary>
    public const int FewestFrames = 20;

    /// <summary>More levels than this are no longer "a few exact values".</summary>
    public const int MostLevels = 16;

    private const int SampleSize = 2000;

    public static bool IsConstant(ReadOnlySpan<double> values)
    {
        int first = values.IndexOfAnyExcept(double.NaN);
        return first >= 0 && !values.ContainsAnyExcept(values[first], double.NaN) && values.Count(values[first]) >= FewestFrames;
    }

    public static bool IsWhole(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (!double.IsInteger(value) && !double.IsNaN(value))
            {
                return false;
            }
        }

        return true;
    }

    public static bool NeverFalls(ReadOnlySpan<double> values)
    {
        for (int t = 1; t < values.Length; t++)
        {
            if (values[t] < values[t - 1])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Values from all over the series, in rising order.</summary>
    public static double[] SortedSample(ReadOnlySpan<double> values)
    {
        List<double> sample = [];
        for (int t = 0; t < values.Length; t += 1 + (values.Length / SampleSize))
        {
            if (!double.IsNaN(values[t]))
            {
                sample.Add(values[t]);
            }
        }

        sample.Sort();
        return [.. sample];
    }

    public static double Quantile(double[] sorted, double share) => sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];

    /// <summary>
    /// The share of steps on which it changes: near 1 for noise, and near 0 for an idealisation.
    /// Steps from its commonest value do not count, since sparse photon counts and padding rest at 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ChangeRate(ReadOnlySpan<double> values)
    {
        double commonest = SortedSample(values).GroupBy(value => value).MaxBy(same => same.Count())?.Key ?? double.NaN;
        int changes = 0, steps = 0;
        for (int t = 1; t < values.Length; t++)
        {
            if (values[t - 1] != commonest && !double.IsNaN(values[t] - values[t - 1]))
            {
                steps++;
                changes += values[t] != values[t - 1] ? 1 : 0;
            }
        }

        return steps == 0 ? 0 : (double)changes / steps;
    }

    public static bool HasFewValues(ReadOnlySpan<double> values)
    {
        HashSet<double> seen = [double.NaN];
        foreach (double value in values)
        {
            if (seen.Add(value) && seen.Count - 1 > Math.Min(MostLevels, values.Length / 5))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The share of a signal's variance that lies between the groups that the levels make of its frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ExplainedShare(ReadOnlySpan<double> signal, ReadOnlySpan<double> levels)
    {
        Dictionary<double, (int Count, double Sum)> groups = [];
        double origin = Quantile(SortedSample(signal), 0.5), squares = 0;
        for (int t = 0; t < signal.Length; t++)
        {
            double value = signal[t] - origin;
            if (double.IsFinite(value + levels[t]))
            {
                ref (int Count, double Sum) group = ref CollectionsMarshal.GetValueRefOrAddDefault(groups, levels[t], out _);
                group = (group.Count + 1, group.Sum + value);
                squares += value * value;
            }
        }

        double ofMean = Math.Pow(groups.Values.Sum(group => group.Sum), 2) / groups.Values.Sum(group => group.Count);
        return (groups.Values.Sum(group => group.Sum * group.Sum / group.Count) - ofMean) / (squares - ofMean);
    }

    /// <summary>The mean square of the differences between values that are <paramref name="lag"/> frames apart; 0 if there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MeanSquareStep(ReadOnlySpan<double> values, int lag)
    {
        double sum = 0;
        int count = 0;
        for (int t = lag; t < values.Length; t++)
        {
            double step = values[t] - values[t - lag];
            if (!double.IsNaN(step))
            {
                sum += step * step;
                count++;
            }
        }

        return sum / Math.Max(1, count);
    }
}
