using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Evidence;
using VbDcmm.Kinetics;
using VbDcmm.Traces;

namespace VbDcmm.Ensemble;

/// <summary>An ensemble's rates, from the generator of its whole (state, level) chain: each state's transitions, then the switches.</summary>
internal sealed class EnsembleRates : IAnalysisResult
{
    private readonly EnsembleFit fit;
    private readonly int k, n;
    private readonly double[]? whole;
    private readonly List<string> warnings = [];

    private EnsembleRates(EnsembleFit fit)
    {
        (this.fit, k, n) = (fit, fit.StateCount, fit.LevelCount);
        if (n < 2)
        {
            warnings.Add("It has one level, so it has no rates.");
            Rows = [];
            return;
        }

        whole = WholeGenerator();
        int[] transitions = new int[k * n * n], switches = new int[n * k * k];
        foreach (DcmmFit member in fit.Fits)
        {
            CountEvents(member, transitions, switches);
        }

        IEnumerable<int?> levels = fit.Switching == SwitchingModel.ByLevel ? Enumerable.Range(0, n).Cast<int?>() : [null];
        Rows = [.. Enumerable.Range(0, k).SelectMany(state => Transitions(state, transitions)), .. levels.SelectMany(level => SwitchRows(level, switches))];
    }

    public string Name => fit.Name;

    public IReadOnlyList<KineticRate> Rows { get; }

    public ValueList<string> Warnings => new([.. warnings]);

    public static EnsembleRates Of(EnsembleFit fit) => new(fit);

    /// <summary>The rows for one pair of states, counted from 0: one for each level, if switching depends on it.</summary>
    public IEnumerable<KineticRate> Switches(int from, int to) => Rows.Where(row => row.Kind == RateKind.Switch && (row.From, row.To) == (from + 1, to + 1));

    /// <summary>Their mean over the time that the first state spends on each level.</summary>
    public double MeanSwitchRate(int from, int to) =>
        Switches(from, to).Sum(row => row.Rate * (row.Level is int level ? fit.Kinetics.Shares[(from * n) + level - 1] / fit.Occupancy[from] : 1));

    private static T[] Block<T>(T[] values, int index, int size) => values[(index * size * size)..((index + 1) * size * size)];

    /// <summary>
    /// A frame's transition falls, on average, midway between two chances to switch. So the chain of one frame is half a step of
    /// switching, the transitions, and another half step; a full step on one side would bias rates that depend on the level.
    /// </summary>
    private double[]? WholeGenerator()
    {
        EnsembleKinetics chances = fit.Kinetics;
        Matrix<double> Build(Func<int, int, int, int, double> entry) => Matrix<double>.Build.Dense(k * n, k * n, (from, to) => entry(from / n, from % n, to / n, to % n));
        Matrix<double> moves = Build((x, i, y, j) => x == y ? chances.Transitions[(((x * n) + i) * n) + j] : 0);
        Matrix<double> change = Build((x, i, y, j) => i == j ? chances.Switches[(((i * k) + x) * k) + y] - (x == y ? 1 : 0) : 0);
        Matrix<double> half = Matrix<double>.Build.DenseIdentity(k * n), term = half;
        for (int order = 1; order <= 30; order++)
        {
            half += term = term * change * ((1.5 - order) / order);
        }

        return Generator.Logarithm((half * moves * half).ToRowMajorArray(), k * n);
    }

    private void CountEvents(DcmmFit member, int[] transitions, int[] switches)
    {
        ReadOnlySpan<byte> levels = member.Filtered.LevelPath.Span, states = member.StatePath.Span;
        for (int t = 0, last = -1; t < levels.Length; last = levels[t] > 0 ? t : last, t++)
        {
            if (levels[t] > 0 && last >= 0)
            {
                switches[((((levels[t] - 1) * k) + states[last] - 1) * k) + states[t] - 1]++;
                transitions[((((states[last] - 1) * n) + levels[last] - 1) * n) + levels[t] - 1] += last == t - 1 ? 1 : 0;
            }
        }
    }

    private IEnumerable<KineticRate> Transitions(int state, int[] events) => Emit(
        new(Name, fit.Condition, fit.FrameTime) { Kind = RateKind.Transition, State = state + 1 },
        n,
        Block(fit.Kinetics.Transitions, state, n),
        Block(fit.Kinetics.TransitionWeights, state, n),
        Block(events, state, n),
        (i, j) => whole![(((state * n) + i) * k * n) + (state * n) + j]);

    /// <summary>The switches from one level, or else their mean over the time that a state spends on each.</summary>
    private IEnumerable<KineticRate> SwitchRows(int? level, int[] events)
    {
        int[] levels = level is int only ? [only] : [.. Enumerable.Range(0, n)];
        double Share(int x, int i) => fit.Kinetics.Shares[(x * n) + i] + 1e-12;
        return Emit(
            new(Name, fit.Condition, fit.FrameTime) { Kind = RateKind.Switch, Level = level + 1 },
            k,
            Block(fit.Kinetics.Switches, levels[0], k),
            Block(fit.Kinetics.SwitchWeights, levels[0], k),
            [.. Enumerable.Range(0, k * k).Select(cell => levels.Sum(i => events[(i * k * k) + cell]))],
            (x, y) => levels.Sum(i => Share(x, i) * whole![(((x * n) + i) * k * n) + (y * n) + i]) / levels.Sum(i => Share(x, i)));
    }

    private IEnumerable<KineticRate> Emit(KineticRate template, int size, double[] chances, double[] steps, int[] events, Func<int, int, double> ofWhole)
    {
        // One state that is too fast for the frames leaves the whole chain without a generator, but not the other states.
        double[]? rates = whole is null ? Generator.Of(chances, size) : [.. chances.Select((_, cell) => Math.Max(0, ofWhole(cell / size, cell % size)))];
        string subject = template.State is null ? "The switches" : $"The transitions of state {template.State}";
        if (rates is null)
        {
            warnings.Add($"{subject} are too fast for the frames: no continuous-time rates give their probabilities, so Rate is NaN. Use shorter frames or fewer levels.");
        }

        warnings.AddRange(Enumerable.Range(0, size).Where(from => steps[from * (size + 1)] == 0).Select(from => template.State is null
            ? $"State {from + 1} is never on level {template.Level}, so it has no switch rates there."
            : $"State {template.State} takes no step from level {from + 1}, so it has no rates from that level."));

        (double, double) Interval(int cell)
        {
            // Other rows matter only through the logarithm, so each is taken to be as well known as its least known cell.
            double Steps(int from) => from == cell / size ? steps[cell] : steps.Skip(from * size).Take(size).Min();
            return new RateInterval([.. chances.Select((chance, c) => Steps(c / size) > 0 ? (chance * Steps(c / size)) + RateInterval.NeutralWeight : 0)], size).Of(cell);
        }

        double[] probability = [.. chances.Select((chance, cell) => steps[cell] > 0 ? chance : double.NaN)];
        return new RateMatrix([.. Enumerable.Range(1, size)], probability, events, rates, Interval).Rows(template, fit.FrameTime);
    }
}
