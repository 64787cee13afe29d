using System.Diagnostics.CodeAnalysis;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting.Frames;

/// <summary>The outcome of an <see cref="InstrumentSearch"/>.</summary>
/// <param name="Fit">The chosen levels and instrument, with one state.</param>
/// <param name="Missed">A fit with more levels that the signal supports, but that the allowed counts ruled out.</param>
/// <param name="Finer">A fit with one more level that has more evidence, but whose levels are not resolved.</param>
internal sealed record LevelChoice(FrameFit Fit, FrameFit? Missed, FrameFit? Finer);

/// <summary>
/// Finds the instrument and the levels of some traces, with one hidden state. Any kinetics can then be fitted with the winner's
/// instrument, starting from its estimate.
/// </summary>
internal sealed class InstrumentSearch
{
    /// <summary>A further level must gain this many nats.</summary>
    public const double LevelGain = 5;

    // A second coefficient of the regression below this shows a signal that is still smooth.
    private const double SmoothLag = -0.12;

    private readonly InstrumentOptions options;
    private readonly int mostLevels;
    private readonly Workers workers;
    private readonly Action<string>? progress;
    private readonly bool areCounts;
    private LevelLadder whole;
    private LevelLadder? pilot;

    /// <param name="records">At least one, in any order.</param>
    /// <param name="options">What the user has set.</param>
    /// <param name="mostLevels">The most levels that will be asked for.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="vectorWidth">In bits; 0 for the processor's own.</param>
    /// <exception cref="VbDcmmException">The traces cannot have the noise or the hum that was set.</exception>
    public InstrumentSearch(IReadOnlyList<FrameRecord> records, InstrumentOptions options, int mostLevels, Workers workers, Action<string>? progress = null, int vectorWidth = 0)
    {
        (this.options, this.mostLevels, this.workers, this.progress) = (options, mostLevels, workers, progress);
        areCounts = CountNoise.Suits(records);
        Check(records, options, areCounts);
        bool mayThin = options.NoiseModel == NoiseModel.Correlated || (options.NoiseModel == NoiseModel.Auto && !(areCounts && CountNoise.AreFew(records)));
        int stride = mayThin ? new Oversampling(records).Stride() : 1;
        FrameFit first = Begin(new(records, stride, vectorWidth));
        if (stride > 1 && first.Hum > 0 && new Oversampling(records, first.Hum).Stride() is int withoutHum && withoutHum < stride)
        {
            first = Begin(new(records, stride = withoutHum, vectorWidth));
        }

        while (IsSmooth(first) && 2 * stride <= Oversampling.LongestStride(records))
        {
            first = Begin(new(records, stride = Oversampling.Next(stride), vectorWidth));
        }
    }

    public FrameSet Set => whole.Set;

    /// <summary>The best fit to all the samples for each number of levels that has been tried on them.</summary>
    public IReadOnlyCollection<FrameFit> Tried => [.. whole.Fits.Values];

    /// <summary>Whether a fit's further levels are resolved, and gain enough.</summary>
    public static bool Supports(FrameFit larger, FrameFit smaller) =>
        larger.Evidence > smaller.Evidence + (LevelGain * (larger.LevelCount - smaller.LevelCount)) && LevelResolution.IsResolved(larger);

    /// <summary>The fit with as many levels as the signal supports, without the tails and blinks that it does not need.</summary>
    /// <param name="counts">The counts that may be chosen, rising. One level is chosen, asked for or not, if no more are supported.</param>
    public LevelChoice Choose(IReadOnlyList<int> counts)
    {
        if (counts[^1] == 1)
        {
            return new(whole.Finished(1), null, null);
        }

        // One count more than was asked for is tried, to see whether a level is missed or the lowest is a blink.
        int most = counts[^1] + 1;
        for (long size = Pilot.FirstSize; pilot is not null; pilot = PilotOf(size *= Pilot.Growth))
        {
            IReadOnlyList<int> found = pilot.Supported(most);
            if (found.Count > 0 && Pilot.HasEnoughTransitions(pilot.Of(found[^1])) && whole.Follow(pilot, found[^1]))
            {
                pilot = null;
                break;
            }
        }

        IReadOnlyList<int> supported = whole.Supported(most);
        int chosen = supported.Count == 0 ? 1 : counts.LastOrDefault(supported.Contains, counts.First(count => count > 1));
        FrameFit fit = whole.Finished(chosen);
        FrameFit? next = whole.Fits.GetValueOrDefault(chosen + 1);
        bool missed = supported.Any(count => count > chosen);
        return new(fit, missed ? Of(supported[^1]) : null, !missed && next?.Evidence > Of(chosen).Evidence + LevelGain ? next : null);
    }

    /// <summary>The best fit with this many levels. It is rough if they are not resolved.</summary>
    public FrameFit Of(int levelCount) => whole.Of(levelCount);

    /// <summary>The same levels with two hidden states, which a further level may only be imitating.</summary>
    public FrameFit WithTwoStates(FrameFit fit) => whole.WithTwoStates(fit);

    private static bool IsSmooth(FrameFit fit) => fit.Setup.Memory == NoiseMemory.TwoSamples && fit.Estimate[NormalNoise.LagName(2)] < SmoothLag;

    private static void Check(IReadOnlyList<FrameRecord> records, InstrumentOptions options, bool areCounts)
    {
        options.Check();
        if (options.NoiseModel == NoiseModel.Counts && !areCounts)
        {
            throw new VbDcmmException(
                "NotCounts",
                records[0].Trace.Name,
                "-NoiseModel Counts needs whole counts of photons in every trace: as the signal, or as donor and acceptor with the signal their plain ratio.",
                "Import the counts with no background or other correction, or leave -NoiseModel out.");
        }

        if (options.Hum > 0 && records.FirstOrDefault(record => record.Trace.FrameTime is null) is { } untimed)
        {
            throw new VbDcmmException("HumNeedsFrameTime", untimed.Trace.Name, "-Hum is in Hz, but the trace has no frame time.", "Give -FrameTime on import.");
        }
    }

    /// <summary>Starts afresh on a set, and returns its first fit.</summary>
    [MemberNotNull(nameof(whole))]
    private FrameFit Begin(FrameSet set)
    {
        whole = LadderOf(set);
        pilot = mostLevels > 1 ? PilotOf(Pilot.FirstSize) : null;
        return (pilot ?? whole).Of(Math.Min(2, mostLevels));
    }

    private LevelLadder LadderOf(FrameSet set)
    {
        bool allowed = options is { NoiseModel: NoiseModel.Auto or NoiseModel.Counts, Baseline: not BaselineModel.Drifting, Hum: not > 0 };
        return new(new(set, workers), options, mayCount: areCounts && allowed && set.Stride == 1, mostLevels, progress);
    }

    private LevelLadder? PilotOf(long size) => Pilot.Sample(Set, size) is { } part ? LadderOf(part) : null;
}
