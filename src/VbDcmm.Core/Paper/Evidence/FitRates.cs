using VbDcmm.Markov;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>The rates of one fit: each visited state's transitions between occupied levels, then the switches.</summary>
internal sealed class FitRates : IAnalysisResult
{
    private readonly FitPosterior posterior;
    private readonly KineticRate template;
    private readonly double time;
    private readonly List<string> warnings = [];

    public FitRates(FitPosterior posterior, string name, string? condition, double? frameTime)
    {
        this.posterior = posterior;
        template = new(name, condition, frameTime);
        time = frameTime ?? 1;
        if (posterior.Levels.Length < 2)
        {
            warnings.Add("It stays on one level, so it has no rates.");
            Rows = [];
            return;
        }

        Rows = [.. posterior.States.SelectMany(Transitions), .. Switches()];
    }

    private delegate Span<double> RowOf(ChainTable table, int index);

    public string Name => template.Name;

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    public static FitRates Of(DcmmFit fit) => new(FitPosterior.Of(fit), fit.Name, fit.Condition, fit.Filtered.Trace.FrameTime);

    public static PathCounts Count(DcmmFit fit) => new(fit.Filtered.LevelPath.Span, fit.StatePath.Span, fit.ModelSize, fit.Posterior.LevelCount);

    private List<KineticRate> Transitions(int state)
    {
        int[] known = [.. posterior.Levels.Where(level => posterior.TakesSteps(state, level))];
        foreach (int level in posterior.Levels.Except(known))
        {
            warnings.Add($"State {state + 1} takes no step from level {level + 1}, so it has no rates from that level.");
        }

        KineticRate kind = template with { Kind = RateKind.Transition, State = state + 1 };
        return Emit(kind, posterior.Transitions(state), (table, level) => table.TransitionRow(state, level), known, posterior.Levels);
    }

    private List<KineticRate> Switches() => posterior.States.Length < 2
        ? []
        : Emit(template with { Kind = RateKind.Switch }, posterior.Switches(), (table, state) => table.SwitchRow(state), posterior.States, posterior.States);

    /// <summary>A row for each step from one of <paramref name="sources"/> to another of <paramref name="all"/>, which number the matrix.</summary>
    private List<KineticRate> Emit(KineticRate kind, RateInterval rates, RowOf row, int[] sources, int[] all)
    {
        int n = all.Length;
        ChainTable probabilities = posterior.Probabilities;
        List<KineticRate> rows = [];
        foreach (int from in sources)
        {
            foreach (int to in all.Where(to => to != from))
            {
                QuantityKey key = kind.State is int state ? QuantityKey.Transition(state - 1, from, to) : QuantityKey.Switch(from, to);
                Bounded rate = posterior.FittedRate(key) ?? rates.Estimate((Array.IndexOf(all, from) * n) + Array.IndexOf(all, to));
                rows.Add(kind with
                {
                    From = from + 1,
                    To = to + 1,
                    Probability = row(probabilities, from)[to],
                    ApparentRate = row(probabilities, from)[to] / time,
                    Rate = rate.Value / time,
                    Lower = rate.Lower / time,
                    Upper = rate.Upper / time,
                    IsUnseen = posterior.IsUnseen(key),
                    IsLowerLimit = posterior.IsTooFast(key),
                    EventCount = (int)row(posterior.Counts.Steps, from)[to],
                });
            }
        }

        string subject = kind.State is null ? "The switches" : $"The transitions of state {kind.State}";
        if (rows.Exists(rate => double.IsNaN(rate.Rate)))
        {
            warnings.Add($"{subject} are too fast for the frames: no continuous-time rates give their probabilities, so Rate is NaN. "
                + "Use shorter frames or fewer levels.");
        }
        else if (rates.Logarithm is { } log
            && Enumerable.Range(0, n * n).Any(cell => cell / n != cell % n && log[cell] < Math.Min(-0.05, 0.25 * log[cell / n * (n + 1)])))
        {
            warnings.Add($"{subject} fit no continuous-time process well: some steps are rarer than the routes through other levels would make them. "
                + "A level may be made of frames that straddle a transition.");
        }

        return rows;
    }
}
