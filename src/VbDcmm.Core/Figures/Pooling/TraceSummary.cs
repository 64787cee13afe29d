using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>The few numbers that figures and the report keep of each trace. It does not hold on to the frames.</summary>
internal sealed class TraceSummary
{
    /// <param name="filtered">The level path.</param>
    /// <param name="fit">Its fit; null for figures that need none.</param>
    /// <param name="rates">The fit's rates.</param>
    public TraceSummary(FilteredTrace filtered, DcmmFit? fit, IReadOnlyList<KineticRate> rates)
    {
        TimeTrace trace = filtered.Trace;
        (Name, Condition, FrameCount, FrameTime, Signal) = (trace.Name, trace.Condition, trace.FrameCount, trace.FrameTime, SignalKind.Of(trace));
        (Levels, Widths, SignalToNoise, TransitionCount) = (filtered.Levels, filtered.Widths, filtered.SignalToNoise, filtered.TransitionCount);
        HasDoubtfulLevels = filtered.Warnings.Count > 0;
        LevelFrames = new int[LevelCount];
        for (int level = 0; level < LevelCount; level++)
        {
            LevelFrames[level] = filtered.LevelPath.Span.Count((byte)(level + 1));
        }

        if (fit is null)
        {
            return;
        }

        (StateCount, SwitchCount, EvidenceGain, DConf, DInt, DTotal, Reliable, Overlap) =
            (fit.StateCount, fit.SwitchCount, fit.EvidenceGain, fit.DConf, fit.DInt, fit.DTotal, fit.Reliable, fit.Overlap);
        WholeRates = new double[LevelCount * LevelCount];
        int[] steps = new int[LevelCount];
        foreach ((int cell, int length) in Markov.PathRuns.Steps(filtered.LevelPath.Span, LevelCount))
        {
            if (cell < WholeRates.Length)
            {
                WholeRates[cell] += length;
                steps[cell / LevelCount] += length;
            }
        }

        for (int cell = 0; cell < WholeRates.Length; cell++)
        {
            WholeRates[cell] /= Math.Max(1, steps[cell / LevelCount]) * (FrameTime ?? 1);
        }

        OneStateRates = StateCount == 1 ? [.. rates.Where(rate => rate.Kind == RateKind.Transition).Select(rate => (rate.From, rate.To, rate.Rate))] : [];
        StateRates = new double[fit.ModelSize][];
        foreach (KineticRate rate in rates)
        {
            if (rate is { Kind: RateKind.Transition, State: int state })
            {
                int cell = ((rate.From - 1) * LevelCount) + rate.To - 1;

                // No apparent rate exceeds one a frame, so a higher limit says nothing.
                double limit = rate.Upper * (FrameTime ?? 1) < 1 ? rate.Upper : 0;
                (StateRates[state - 1] ??= new double[WholeRates.Length])[cell] = rate.EventCount > 0 ? rate.ApparentRate : -limit;
            }
        }
    }

    public string Name { get; }

    public string? Condition { get; }

    public int FrameCount { get; }

    public double? FrameTime { get; }

    public string Unit => KineticRate.UnitOf(FrameTime);

    public SignalKind Signal { get; }

    public int LevelCount => Levels.Count;

    public ValueList<double> Levels { get; }

    public ValueList<double> Widths { get; }

    public int[] LevelFrames { get; }

    public double? SignalToNoise { get; }

    public bool HasDoubtfulLevels { get; }

    public int TransitionCount { get; }

    public int StateCount { get; }

    public int SwitchCount { get; }

    public double? EvidenceGain { get; }

    public double? DConf { get; }

    public double? DInt { get; }

    public double? DTotal { get; }

    public bool? Reliable { get; }

    public double? Overlap { get; }

    /// <summary>The rate constants, if the trace has one state.</summary>
    public (int From, int To, double? Rate)[] OneStateRates { get; } = [];

    /// <summary>The apparent rates of the trace taken as one state, as [from * N + to] with levels from 0.</summary>
    public double[] WholeRates { get; } = [];

    /// <summary>The same for each state; null for one that is not visited. A step with no event has minus its upper limit.</summary>
    public double[]?[] StateRates { get; } = [];
}
