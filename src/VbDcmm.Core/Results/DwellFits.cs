using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>Fits the dwells of one trace, or of several that share their levels and frame time, as whole frames.</summary>
internal sealed class DwellFits(string name, string? condition, double? frameTime, int levelCount) : IAnalysisResult
{
    // State 0 holds dwells that were not cut at the switches.
    private readonly SortedDictionary<int, DwellSample?[]> samples = [];
    private readonly List<string> warnings = [];
    private int traces, pieces;

    public string Name => name;

    /// <summary>What <see cref="Rows"/> found doubtful.</summary>
    public ValueList<string> Warnings => new([.. warnings.Distinct()]);

    /// <summary>One trace's dwells, cut at the switches of <paramref name="states"/> if that is given.</summary>
    public static DwellFits Of(FilteredTrace filtered, FramePath? states = null)
    {
        var fits = new DwellFits(filtered.Name, filtered.Condition, filtered.Trace.FrameTime, filtered.LevelCount);
        fits.Add(filtered, states);
        return fits;
    }

    public void Add(FilteredTrace filtered, FramePath? states = null)
    {
        traces++;
        int last = -1;
        foreach (DwellTime dwell in DwellTime.List(filtered, states, cut: true))
        {
            int state = dwell.State ?? 0;
            (pieces, last) = (pieces + (state == last ? 0 : 1), state);
            if (!samples.TryGetValue(state, out DwellSample?[]? levels))
            {
                samples[state] = levels = new DwellSample?[levelCount];
            }

            (levels[dwell.Level - 1] ??= new(levelCount)).Add(dwell, traces, pieces);
        }
    }

    /// <summary>A row for each level, and state, in which a step was watched.</summary>
    public DwellFit[] Rows() => [.. samples.SelectMany(state => Fit(state.Key == 0 ? null : state.Key, state.Value)).OrderBy(row => row.Level)];

    private IEnumerable<DwellFit> Fit(int? state, DwellSample?[] byLevel)
    {
        int[] levels = [.. Enumerable.Range(0, levelCount).Where(level => byLevel[level] is not null || byLevel.Any(sample => sample?.Steps[level] > 0))];
        int n = levels.Length;
        double time = frameTime ?? 1;
        double[] steps = [.. levels.SelectMany(from => levels.Select(to => byLevel[from]?.Steps[to] ?? 0))];
        double[] watched = [.. steps.Chunk(n).Select(row => row.Sum())];
        double[]? rates = Generator.Of(steps, n);

        // With one level there is no cell for an exit, so the limits are those of a jump to a second level that is never left.
        var interval = n == 1
            ? new RateInterval([steps[0] + RateInterval.NeutralWeight, RateInterval.NeutralWeight, 0, 0], 2)
            : new RateInterval([.. steps.Select((count, cell) => watched[cell / n] > 0 ? count + Neutral(cell / n == cell % n, n) : 0)], n);
        if (rates is null)
        {
            warnings.Add($"The dwells{(state is null ? "" : $" of state {state}")} are too short for the frames: "
                + "no continuous-time rates give them, so Rate is NaN. Use shorter frames or fewer levels.");
        }

        for (int i = 0; i < n; i++)
        {
            if (watched[i] == 0 || byLevel[levels[i]] is not { } sample)
            {
                continue;
            }

            double rate = rates is null ? double.NaN : Math.Abs(rates[i * (n + 1)]);
            (double lower, double upper) = rates is null ? (rate, rate) : interval.OfExit(i);
            if (sample.Waits.Count == 0)
            {
                // With no event the neutral prior's limit is too tight: a rate that it rules out still gives none one time in twelve.
                (lower, upper) = (0, Math.Max(upper, -Math.Log(RateInterval.Tail) / watched[i]));
            }

            yield return DwellFit.Of(name, condition, frameTime, sample) with
            {
                Level = levels[i] + 1,
                State = state,
                Mean = watched[i] / sample.Waits.Count * time,
                Rate = rate / time,
                Lower = lower / time,
                Upper = upper / time,
            };
        }
    }

    // The question is whether the level is left, so its exits share one neutral weight.
    private static double Neutral(bool stay, int n) => RateInterval.NeutralWeight / (stay ? 1 : n - 1);
}
