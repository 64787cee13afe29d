using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>
/// The whole dwells on one level under one condition, in bins of equal ratio, beside the numbers that a fitted scheme expects.
/// </summary>
/// <param name="Condition">The condition.</param>
/// <param name="Level">From 1.</param>
/// <param name="Edges">One more than the bins.</param>
/// <param name="Counts">What was measured.</param>
/// <param name="Expected">With missed events, the critical time and the ends of the records allowed for.</param>
internal sealed record DwellHistogram(SchemeCondition Condition, int Level, double[] Edges, double[] Counts, double[] Expected)
{
    /// <summary>On a decoded path, dwells of fewer samples than this are too often lost, and are all taken as missed.</summary>
    public const int FewestSamples = 3;

    private const double BinsPerDecade = 8;

    /// <summary>For each condition, each level that has a whole dwell. None for photons, several channels, or a scheme with no equilibrium.</summary>
    public static List<DwellHistogram> List(SchemeFit fit, Workers workers)
    {
        if (!fit.Scheme.IsConnected || fit.ChannelCount > 1)
        {
            return [];
        }

        // Edges fall between whole numbers of samples.
        (DwellList List, double Sample)[] lists = fit.Decode is null
            ? [.. fit.Recordings.OfType<DwellList>().Select(list => (list, list.FrameTime ?? 0))]
            : Array.ConvertAll(fit.Decode(workers), path => ListOf(path, fit));
        return
        [
            .. from alike in lists.GroupBy(entry => new SchemeCondition(entry.List.Condition, entry.List.Variables))
               from histogram in Of(fit, alike.Key, [.. alike.Select(entry => entry.List)], alike.Max(entry => entry.Sample))
               select histogram,
        ];
    }

    /// <summary>The frames in a sample of a decoded path, and the fewest samples in a dwell. Rounding blurs a current's dead time by one.</summary>
    public static (int Step, int Fewest) Sampling(SchemeFit fit) =>
        fit is { Resolution: double deadTime, Recordings: [TimeTrace { FrameTime: double frameTime }, ..] }
            && fit.Checks.Any(check => check.Check == BlurCorrection.CheckName)
            ? (1, (int)Math.Ceiling(deadTime / frameTime) + 1)
            : (fit.Stride, FewestSamples);

    private static (DwellList List, double Sample) ListOf(NodePath path, SchemeFit fit)
    {
        TimeTrace trace = path.Filtered.Trace;
        (int step, int fewest) = Sampling(fit);
        double sample = step * (trace.FrameTime ?? 1);
        DwellList list = new DwellRule((fewest - 0.5) * sample).Apply(trace.Name, path.Intervals(), cutAtEnds: true);
        return (list with { Condition = trace.Condition, Variables = trace.Variables }, sample);
    }

    private static IEnumerable<DwellHistogram> Of(SchemeFit fit, SchemeCondition condition, DwellList[] lists, double sample)
    {
        KineticScheme scheme = fit.Scheme;
        Node[] nodes = [.. scheme.NodeLevels.Select(level => new Node(level - 1, 0))];
        var gateways = new Gateways(nodes, [.. scheme.Arrows.Select(step => new Step(step.From, step.To, 0))]);
        double[] generator = scheme.Generator(condition.Variables, fit.Estimate.Values);
        double[] Durations(int level) =>
            [.. lists.SelectMany(
                list => list.WholeDwells.Where(dwell => list.Levels[dwell] == level).Select(dwell => list.Durations[dwell]))];
        foreach (int level in Enumerable.Range(1, scheme.LevelCount))
        {
            if (Durations(level) is not [_, ..] durations)
            {
                continue;
            }

            double critical = lists.Max(list => (level == 1 ? list.CriticalTime : null) ?? double.PositiveInfinity);
            double[] edges = EdgesOf(lists.Min(list => list.DeadTime), Math.Min(2 * durations.Max(), critical), sample);
            var histogram = new DwellHistogram(condition, level, edges, new double[edges.Length - 1], new double[edges.Length - 1]);
            Array.ForEach(durations, duration => histogram.Counts[histogram.BinOf(duration)]++);
            foreach (IGrouping<double, DwellList> alike in lists.GroupBy(list => list.DeadTime))
            {
                var apparent = new ApparentDwells(gateways, generator, alike.Key, edges[^1]);
                alike.ToList().ForEach(list => histogram.Expect(list, time => apparent.Survival(level - 1, Math.Min(time, edges[^1]))));
            }

            yield return histogram;
        }
    }

    /// <summary>The last edge is the longest time, so that no bin is cut by a critical time.</summary>
    private static double[] EdgesOf(double shortest, double longest, double sample)
    {
        int bins = (int)Math.Ceiling(BinsPerDecade * Math.Log10(longest / shortest));
        IEnumerable<double> edges = Enumerable.Range(0, bins + 1)
            .Select(edge => shortest * Math.Pow(longest / shortest, (double)edge / bins));
        return [.. edges.Select(edge => sample > 0 ? (Math.Floor(edge / sample) + 0.5) * sample : edge).Distinct()];
    }

    private int BinOf(double duration)
    {
        int place = Array.BinarySearch(Edges, duration);
        return Math.Clamp(place < 0 ? ~place - 1 : place, 0, Counts.Length - 1);
    }

    /// <summary>Each dwell that starts is whole only if it ends before its record does.</summary>
    private void Expect(DwellList list, Func<double, double> survival)
    {
        double cut = Level == 1 && list.CriticalTime is double critical ? survival(critical) : 0;
        double[] outlasting = Array.ConvertAll(Edges, edge => Math.Max(cut, survival(edge)));
        double[] reaching = new double[Counts.Length];
        foreach (DwellGroup group in list.Groups)
        {
            double left = group.End == GroupEnd.CutOff ? 0 : double.PositiveInfinity;
            for (int dwell = group.Start + group.Length - 1; dwell >= group.Start; dwell--)
            {
                left += list.Durations[dwell];
                if (list.Levels[dwell] == Level)
                {
                    int last = BinOf(left);
                    reaching[last]++;
                    Expected[last] += (outlasting[last] - (left < Edges[^1] ? Math.Max(cut, survival(left)) : outlasting[^1])) / (1 - cut);
                }
            }
        }

        double longer = 0;
        for (int bin = Counts.Length - 1; bin >= 0; longer += reaching[bin--])
        {
            Expected[bin] += longer * (outlasting[bin] - outlasting[bin + 1]) / (1 - cut);
        }
    }
}
