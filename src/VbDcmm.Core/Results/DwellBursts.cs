using MathNet.Numerics.RootFinding;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Results;

/// <summary>Cuts a dwell list into bursts or clusters.</summary>
internal sealed class DwellBursts(DwellList list) : IAnalysisResult
{
    /// <summary>The most exponentials that are tried where the user gives no number.</summary>
    public static readonly int[] UsualCounts = [1, 2, 3, 4, 5, 6];

    // If more than this share of the gaps between groups fall on the wrong side of the critical time, the groups mean little.
    private const double MostMisplaced = 0.2;

    private readonly List<string> warnings = [];

    public string Name => list.Name;

    public ValueList<string> Warnings => new([.. warnings]);

    /// <summary>The time at which as many shut times within groups are too long as those between groups are too short (Clapham and Neher, 1984).</summary>
    /// <param name="within">How many of the fastest exponentials lie within groups. By default, those below the widest gap in lifetime.</param>
    /// <param name="cancellation">Stops the work.</param>
    public double CriticalTime(int? within, CancellationToken cancellation)
    {
        DwellFit? shut = new DwellListFits(Name, [list]).Rows().FirstOrDefault(fit => fit.Level == 1);
        DwellComponent[] parts = shut is null ? [] : [.. new DwellMixture(shut, UsualCounts, cancellation).Rows.OrderBy(part => part.Lifetime)];
        if (parts.Length <= (within ?? 1))
        {
            throw new VbDcmmException(
                "NoCriticalTime", Name, Invariant($"Its shut times show only {parts.Length} exponential(s), so none is left to part the groups."),
                    "Give -CriticalTime.");
        }

        int fast = within ?? Enumerable.Range(1, parts.Length - 1).MaxBy(part => parts[part].Lifetime / parts[part - 1].Lifetime);
        double TooLong(double excess) => parts[..fast].Sum(part => part.Weight * Math.Exp(-part.Rate * excess));
        double TooShort(double excess) => parts[fast..].Sum(part => part.Weight * (1 - Math.Exp(-part.Rate * excess)));
        double longest = 100 * parts[^1].Lifetime;
        double excess = longest * Bisection.FindRoot(share => TooLong(share * longest) - TooShort(share * longest), 0, 1, accuracy: 1e-12, maxIterations: 200);
        if (TooShort(excess) / parts[fast..].Sum(part => part.Weight) is > MostMisplaced and var misplaced)
        {
            warnings.Add(Invariant($"Its short and long shut times overlap, so about {100 * misplaced:F0}% of the gaps between groups are misjudged."));
        }

        return list.DeadTime + excess;
    }

    public List<DwellBurst> Rows(double criticalTime)
    {
        List<DwellBurst> rows = [];
        bool IsLong(int dwell) => list.Levels[dwell] == 1 && list.Durations[dwell] >= criticalTime;
        foreach (DwellSegment segment in list.Segments)
        {
            int last = segment.Start + segment.Length - 1;
            double time = segment.Time;
            for (int start = segment.Start, end; start <= last; start = end + 1)
            {
                end = start;
                while (end <= last && list.IsUsable(end) && !IsLong(end))
                {
                    end++;
                }

                // A group starts and ends open.
                int from = start < end && list.Levels[start] == 1 ? start + 1 : start, to = from < end && list.Levels[end - 1] == 1 ? end - 1 : end;
                if (from < to)
                {
                    bool bounded = from > segment.Start && IsLong(from - 1) && to <= last && IsLong(to);
                    rows.Add(Row(from, to) with { Group = rows.Count + 1, Start = time + Sum(start, from), Censored = !bounded, CriticalTime = criticalTime });
                }

                time += Sum(start, Math.Min(end, last) + 1);
            }
        }

        return rows;
    }

    private double Sum(int from, int to) => Enumerable.Range(from, to - from).Sum(dwell => list.Durations[dwell]);

    private DwellBurst Row(int from, int to) => new(Name, list.Condition)
    {
        Duration = Sum(from, to),
        OpeningCount = 1 + list.Levels.Span[from..to].Count(1),
        OpenProbability = list.OpenTimes[from..to].Sum() / Sum(from, to),
        HighestLevel = list.Levels.Span[from..to].ToArray().Max(),
    };
}
