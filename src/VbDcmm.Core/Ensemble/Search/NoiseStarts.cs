using MathNet.Numerics.Statistics;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Filtering;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble.Search;

/// <summary>Starts for the levels and their noise.</summary>
internal static class NoiseStarts
{
    /// <summary>From quantiles, from each trace filtered alone, and from the fit with one level fewer.</summary>
    public static IEnumerable<NoiseModel> For(Sweeper sweeper, int count, bool averaged, NoiseModel? smaller)
    {
        Recordings data = sweeper.Data;
        double[] sample = data.Sample;
        if (count == 1)
        {
            return [NoiseModel.Start(data, averaged, [0], trace => [data.ToUnits(data.Items[trace].Scale.Origin)])];
        }

        double low = sample[sample.Length / 100], high = sample[^(1 + (sample.Length / 100))];
        double[] even = [.. Enumerable.Range(0, count).Select(level => double.Lerp(low, high, (level + 0.5) / count))];
        List<NoiseModel> starts = [NoiseModel.Start(data, averaged, Rising(Cluster(sample, even), data))];

        double[][] filtered = sweeper.Map(data.Count, trace => Filter(data, data.Items[trace], count, sweeper.Cancellation));
        double[][] complete = [.. filtered.Where(levels => levels.Length == count)];
        if (complete.Length > 0)
        {
            double[] usual = Rising([.. Enumerable.Range(0, count).Select(level => complete.Select(levels => levels[level]).Median())], data);
            starts.Add(NoiseModel.Start(data, averaged, usual, trace => filtered[trace].Length == count ? filtered[trace] : null));
        }

        double[] pooled = [.. filtered.SelectMany(levels => levels).Order()];
        starts.Add(NoiseModel.Start(data, averaged, Rising(Cluster(pooled, [.. even.Select((_, level) => double.Lerp(pooled[0], pooled[^1], level / (count - 1.0)))]), data)));
        for (int level = 0; level < count - 1 && smaller is not null; level++)
        {
            double step = Math.Max(Math.Exp(smaller.LogWidths[level].Centre), smaller.Means[level].Spread) * 0.7;
            double[] split = [.. smaller.Means.SelectMany((mean, index) => index == level ? new[] { mean.Centre - step, mean.Centre + step } : [mean.Centre])];
            starts.Add(NoiseModel.Start(data, averaged, Rising(split, data)));
        }

        return starts;
    }

    private static double[] Filter(Recordings data, Recording item, int count, CancellationToken cancellation)
    {
        var settings = new FilterSettings { LevelCount = count, Exposure = Exposure.Instant, MaxIterations = 30, Tolerance = 0.1 };
        return [.. HmmFilter.Run(new TimeTrace(item.Trace.Name, new FrameSeries(item.Signal)), settings, cancellation).Levels.Select(data.ToUnits)];
    }

    /// <summary>k-medians of rising values.</summary>
    private static double[] Cluster(double[] values, double[] centres)
    {
        for (int round = 0; round < 20; round++)
        {
            int[] cuts = [0, .. centres.Zip(centres.Skip(1), (a, b) => Array.BinarySearch(values, (a + b) / 2)).Select(at => at < 0 ? ~at : at), values.Length];
            centres = [.. centres.Select((centre, level) => cuts[level + 1] > cuts[level] ? values[(cuts[level] + cuts[level + 1]) / 2] : centre).Order()];
        }

        return centres;
    }

    private static double[] Rising(double[] levels, Recordings data)
    {
        Array.Sort(levels);
        for (int level = 1; level < levels.Length; level++)
        {
            levels[level] = Math.Max(levels[level], levels[level - 1] + (data.Noise / 2));
        }

        return levels;
    }
}
