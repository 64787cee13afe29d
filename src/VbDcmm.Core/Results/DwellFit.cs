using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Results;

/// <summary>A single exponential fitted to the dwells in one level, and how well it fits.</summary>
public sealed record DwellFit
{
    private DwellFit(string name, string? condition, double? frameTime)
    {
        Name = name;
        Condition = condition;
        Unit = KineticRate.UnitOf(frameTime);
        Step = frameTime ?? 1;
    }

    /// <summary>The trace's name, or "Pooled".</summary>
    public string Name { get; }

    /// <summary>The trace's condition.</summary>
    public string? Condition { get; }

    /// <summary>The level.</summary>
    public int Level { get; internal init; }

    /// <summary>The state, where dwells were cut at the switches; otherwise null.</summary>
    public int? State { get; internal init; }

    /// <summary>The traces that gave dwells.</summary>
    public int TraceCount { get; internal init; }

    /// <summary>The dwells, censored ones included.</summary>
    public int DwellCount { get; internal init; }

    /// <summary>The dwells whose start or end was not seen.</summary>
    public int CensoredCount { get; internal init; }

    /// <summary>The dwells that were seen to end. The precision of Rate rests on these.</summary>
    public int EventCount { get; internal init; }

    /// <summary>The mean dwell as the frames show it, allowing for censoring: the time watched over EventCount. Infinite if no dwell ended.</summary>
    public double Mean { get; internal init; }

    /// <summary>The continuous-time rate of leaving the level. It exceeds 1 / Mean, as it allows for visits elsewhere that were too brief to see.</summary>
    public double Rate { get; internal init; }

    /// <summary>The lower 95% limit of Rate.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit of Rate; infinite where the frames are too slow or too few to bound it.</summary>
    public double Upper { get; internal init; }

    /// <summary>Whether no dwell ended, so that only Upper says anything.</summary>
    public bool IsUpperLimit => EventCount == 0;

    /// <summary>The mean of <see cref="Phi20Values"/>; null without 20 complete dwells in a row.</summary>
    public double? Phi20 => Phi20Values.Count > 0 ? Phi20Values.Mean() : null;

    /// <summary>The standard deviation of <see cref="Phi20Values"/>; null with fewer than two.</summary>
    public double? Phi20Spread => Phi20Values.Count > 1 ? Phi20Values.StandardDeviation() : null;

    /// <summary>The standard deviation over the mean of each block of 20 consecutive complete dwells.</summary>
    public ValueList<double> Phi20Values { get; internal init; } = ValueList<double>.Empty;

    /// <summary>1 for a single exponential; less for a mixture of fast and slow dwells; more where short dwells are lacking. Null if PValue is.</summary>
    public double? Shape { get; internal init; }

    /// <summary>
    /// The chance of a Shape as far from 1 if the dwells were a single exponential; null with fewer than 10 events after a dwell's first
    /// frame.
    /// </summary>
    public double? PValue { get; internal init; }

    /// <summary>The unit of Rate: "1/s", or "1/frame" for a trace with no frame time. Mean is in its inverse.</summary>
    public string Unit { get; }

    /// <summary>In seconds, for dwell lists; otherwise null.</summary>
    public double? DeadTime { get; internal init; }

    /// <summary>The time in which <see cref="Lengths"/> are counted: a frame, or for a dwell list a part of its dead time.</summary>
    internal double Step { get; }

    /// <summary>The fitted chance of leaving in one frame, p: a dwell lasts n frames with probability p (1 - p)^(n - 1).</summary>
    internal double ExitProbability { get; init; }

    /// <summary>The dwells by length, in an order that does not depend on that of the traces.</summary>
    internal KeyValuePair<DwellLength, int>[] Lengths { get; init; } = [];

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Level {Level}: {Rate:G4} {Unit}");

    /// <summary>All but the level and its rate.</summary>
    internal static DwellFit Of(string name, string? condition, double? step, DwellSample sample)
    {
        (double Shape, double PValue)? test = ExponentialTest.Of(sample.Waits, sample.OpenWaits);
        return new(name, condition, step)
        {
            TraceCount = sample.TraceCount,
            DwellCount = sample.DwellCount,
            CensoredCount = sample.CensoredCount,
            EventCount = sample.Waits.Count,
            ExitProbability = sample.Waits.Count / sample.Steps.Sum(),
            Lengths = [.. sample.Lengths.OrderBy(kind => (kind.Key.Stays, kind.Key.Entered, kind.Key.Left))],
            Phi20Values = new([.. sample.Phi20]),
            Shape = test?.Shape,
            PValue = test?.PValue,
        };
    }
}
