using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Traces;

namespace VbDcmm.Evidence;

/// <summary>The rates of one fit: each visited state's transitions between occupied levels, then the switches.</summary>
internal sealed class FitRates : IAnalysisResult
{
    // The fit's own prior on B is made from the trace's counts, so limits from it would use them twice.
    private const double NeutralWeight = RateInterval.NeutralWeight;

    // A state that is expected to take fewer steps than this from a level has only its prior there.
    private const double LeastSteps = 0.5;

    private readonly DcmmFit fit;
    private readonly PathCounts counts;
    private readonly List<string> warnings = [];

    private FitRates(DcmmFit fit)
    {
        this.fit = fit;
        counts = Count(fit);
        int[] states = PathCounts.Occupied(counts.StateFrames), levels = PathCounts.Occupied(counts.LevelFrames);
        if (levels.Length < 2)
        {
            warnings.Add("It stays on one level, so it has no rates.");
            Rows = [];
            return;
        }

        Rows = [.. states.SelectMany(state => Transitions(state, levels)), .. Switches(states)];
    }

    private delegate Span<double> RowOf(ChainTable table, int index);

    public string Name => fit.Name;

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    public static FitRates Of(DcmmFit fit) => new(fit);

    public static PathCounts Count(DcmmFit fit) => new(fit.Filtered.LevelPath.Span, fit.StatePath.Span, fit.ModelSize, fit.Posterior.LevelCount);

    private static double[] Cut(ChainTable table, RowOf row, int[] kept) => [.. kept.SelectMany(i => kept.Select(j => row(table, i)[j]))];

    private IEnumerable<KineticRate> Transitions(int state, int[] levels)
    {
        int n = levels.Length;
        RowOf row = (table, level) => table.TransitionRow(state, level);
        double[] weights = Cut(fit.Posterior, row, levels), prior = Cut(fit.Prior, row, levels);
        double[] spread = [.. weights.Zip(prior, (weight, start) => Math.Max(0, weight - start) + NeutralWeight)];
        for (int i = 0; i < n; i++)
        {
            if (spread.Skip(i * n).Take(n).Sum() - (n * NeutralWeight) < LeastSteps)
            {
                Array.Clear(weights, i * n, n);
                Array.Clear(spread, i * n, n);
                warnings.Add($"State {state + 1} takes no step from level {levels[i] + 1}, so it has no rates from that level.");
            }
        }

        return Emit(row, levels, weights, spread, RateKind.Transition, state + 1);
    }

    private IEnumerable<KineticRate> Switches(int[] states)
    {
        RowOf row = (table, state) => table.SwitchRow(state);
        double[] weights = Cut(fit.Posterior, row, states);
        return states.Length < 2 ? [] : Emit(row, states, weights, weights, RateKind.Switch, null);
    }

    /// <summary>The rates come from <paramref name="weights"/> and their limits from <paramref name="spread"/>.</summary>
    private IEnumerable<KineticRate> Emit(RowOf row, int[] kept, double[] weights, double[] spread, RateKind kind, int? state)
    {
        int n = kept.Length;
        string subject = state is null ? "The switches" : $"The transitions of state {state}";
        double[]? log = Generator.Logarithm(weights, n), rates = log is null ? null : Generator.Nearest(log, n);
        if (log is null)
        {
            warnings.Add($"{subject} are too fast for the frames: no continuous-time rates give their probabilities, so Rate is NaN. Use shorter frames or fewer levels.");
        }
        else if (Enumerable.Range(0, n * n).Any(cell => cell / n != cell % n && log[cell] < Math.Min(-0.05, 0.25 * log[cell / n * (n + 1)])))
        {
            warnings.Add($"{subject} fit no continuous-time process well; Rate is the nearest valid one. A level may be made of frames that straddle a transition.");
        }

        double[] probability = [.. Cut(fit.Posterior.Normalized(), row, kept).Select((p, cell) => weights[cell] > 0 ? p : double.NaN)];
        int[] events = [.. Cut(counts.Steps, row, kept).Select(count => (int)count)];
        double? frameTime = fit.Filtered.Trace.FrameTime;
        return new RateMatrix([.. kept.Select(index => index + 1)], probability, events, rates, new RateInterval(spread, n).Of)
            .Rows(new(fit.Name, fit.Condition, frameTime) { Kind = kind, State = state }, frameTime);
    }
}
