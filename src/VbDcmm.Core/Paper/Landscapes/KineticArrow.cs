using VbDcmm.Markov;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>A kind of switch seen in one trace: the transition rates before it and after it. It does not keep the trace in memory.</summary>
public sealed record KineticArrow
{
    internal KineticArrow(string name, ValueList<double> before, ValueList<double> after, int[] levelNumbers)
    {
        Name = name;
        Before = before;
        After = after;
        LevelNumbers = levelNumbers;
    }

    /// <summary>The trace's name.</summary>
    public string Name { get; }

    /// <summary>The trace's condition.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The state that is left, as this trace numbers it.</summary>
    public int FromState { get; internal init; }

    /// <summary>The state that is entered.</summary>
    public int ToState { get; internal init; }

    /// <summary>How often the trace makes this switch.</summary>
    public int SwitchCount { get; internal init; }

    /// <summary>ln k: the natural logarithms of the apparent rates in the state that is left, in the order of Transitions.</summary>
    public ValueList<double> Before { get; private init; }

    /// <summary>ln k in the state that is entered.</summary>
    public ValueList<double> After { get; private init; }

    /// <summary>The apparent rates themselves in the state that is left.</summary>
    public ValueList<double> BeforeRate => Rates(Before);

    /// <summary>The apparent rates themselves in the state that is entered.</summary>
    public ValueList<double> AfterRate => Rates(After);

    /// <summary>The transition that each entry stands for, such as 1>2. Levels that the trace does not visit are left out.</summary>
    public ValueList<string> Transitions => new([.. Pairs(LevelNumbers).Select(pair => $"{pair.From}>{pair.To}")]);

    /// <summary>The rates' unit: "1/s", or "1/frame" for a trace with no frame time.</summary>
    public string Unit => KineticRate.UnitOf(FrameTime);

    /// <summary>An order that depends only on the arrows. Names may repeat, so the coordinates break ties.</summary>
    internal static Comparer<KineticArrow> Order { get; } = Comparer<KineticArrow>.Create(Compare);

    internal double? FrameTime { get; init; }

    /// <summary>The levels that the arrow covers, counted from 1.</summary>
    internal int[] LevelNumbers { get; }

    /// <summary>The mean signal of each of those levels.</summary>
    internal double[] LevelMeans { get; init; } = [];

    /// <summary>The expected steps of the whole trace, which its arrows share.</summary>
    internal ChainTable Counts { get; init; } = null!;

    /// <summary>The posterior of a trace that switches, which its arrows share.</summary>
    internal FitPosterior? Posterior { get; init; }

    /// <summary>The frames that the trace spends in FromState.</summary>
    internal int FromFrameCount { get; init; }

    /// <summary>The frames that the trace spends in ToState.</summary>
    internal int ToFrameCount { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"{Name} {FromState}>{ToState}";

    /// <summary>One arrow for each ordered pair of states that switch on the decoded path.</summary>
    internal static KineticArrow[] Of(DcmmFit fit) => fit.StateCount < 2 ? [] : OrStill(fit);

    /// <summary>The fit's arrows or, if it never switches, a still: an arrow of no switches from its state to itself.</summary>
    internal static KineticArrow[] OrStill(DcmmFit fit)
    {
        PathCounts counts = FitRates.Count(fit);
        int[] states = PathCounts.Occupied(counts.StateFrames), levels = PathCounts.Occupied(counts.LevelSteps);
        if (levels.Length < 2)
        {
            return [];
        }

        double? frameTime = fit.Filtered.Trace.FrameTime;
        var mean = fit.Posterior.Normalized();
        var logRates = states.ToDictionary(
            state => state,
            state => new ValueList<double>([.. Pairs(levels).Select(pair => Math.Log(mean.TransitionRow(state, pair.From)[pair.To] / (frameTime ?? 1)))]));
        var expected =
            new ChainTable(fit.ModelSize, mean.LevelCount, [.. fit.Posterior.Values.Zip(fit.Prior.Values, (weight, prior) => Math.Max(0, weight - prior))]);
        FitPosterior? posterior = states.Length > 1 ? new(fit, counts) : null;
        int[] numbers = [.. levels.Select(level => level + 1)];
        double[] means = [.. levels.Select(level => fit.Filtered.Levels[level])];
        return
        [
            .. from pair in states.Length == 1 ? [(states[0], states[0])] : Pairs(states)
               let switches = states.Length == 1 ? 0 : (int)counts.Steps.SwitchRow(pair.From)[pair.To]
               where switches > 0 || states.Length == 1
               select new KineticArrow(fit.Name, logRates[pair.From], logRates[pair.To], numbers)
               {
                   Condition = fit.Condition,
                   FromState = pair.From + 1,
                   ToState = pair.To + 1,
                   SwitchCount = switches,
                   FrameTime = frameTime,
                   LevelMeans = means,
                   Counts = expected,
                   Posterior = posterior,
                   FromFrameCount = counts.StateFrames[pair.From],
                   ToFrameCount = counts.StateFrames[pair.To],
               },
        ];
    }

    internal KineticArrow Reversed() =>
        this with { Before = After, After = Before, FromState = ToState, ToState = FromState, FromFrameCount = ToFrameCount, ToFrameCount = FromFrameCount };

    internal static ValueList<double> Rates(ValueList<double> logarithms) => new([.. logarithms.Select(Math.Exp)]);

    private static int Compare(KineticArrow a, KineticArrow b)
    {
        int order = string.CompareOrdinal(a.Name, b.Name);
        order = order != 0 ? order : (a.FromState, a.ToState, a.SwitchCount).CompareTo((b.FromState, b.ToState, b.SwitchCount));
        order = order != 0 ? order : a.Before.Span.SequenceCompareTo(b.Before.Span);
        return order != 0 ? order : a.After.Span.SequenceCompareTo(b.After.Span);
    }

    private static IEnumerable<(int From, int To)> Pairs(int[] items) => from a in items from b in items where a != b select (a, b);
}
