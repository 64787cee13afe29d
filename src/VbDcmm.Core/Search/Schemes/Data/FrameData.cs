using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Frames;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>Traces, with the instrument that suits them. It is chosen once, so that schemes differ in their kinetics alone.</summary>
internal sealed class FrameData : SchemeData
{
    private readonly FrameFit oneState;
    private readonly List<string> warnings = [];

    public FrameData(TraceScreen screen, InstrumentSearch search, int levelCount)
    {
        TimeTrace[] traces = [.. screen.Usable.Select(record => record.Trace)];
        warnings.AddRange(screen.Warnings);
        if (screen.Usable.Sum(record => (long)record.DarkCount) is > 0 and long dark)
        {
            warnings.Add(Invariant($"{dark} frame(s) are dark and count as missing: a dye blinked or bleached."));
        }

        Recordings = traces;
        Conditions = [.. traces.Select(trace => new SchemeCondition(trace.Condition, trace.Variables)).Distinct()];
        Unit = KineticRate.UnitOf(traces[0].FrameTime);
        LevelChoice choice = search.Choose([levelCount]);
        oneState = choice.Fit.LevelCount == levelCount ? choice.Fit : search.Of(levelCount);
        if (choice.Fit.LevelCount < levelCount
            || (levelCount > 2 && !InstrumentSearch.Supports(search.Of(levelCount), search.Of(levelCount - 1))))
        {
            warnings.Add(
                Invariant($"The signal does not show {levelCount} distinct levels, so the rates may describe its noise. Check -Level."));
        }

        if (choice.Missed is { } more)
        {
            warnings.Add(Invariant(
                $"The signal shows {more.LevelCount} levels, and the scheme has {levelCount}. Give it the others, with -Level."));
        }
    }

    public override IReadOnlyList<IAnalysisResult> Recordings { get; }

    public override FrameInstrument Instrument => oneState.Instrument;

    public override Estimate Start => oneState.Estimate;

    public override double[] ExitRates => [.. Enumerable.Range(0, oneState.LevelCount).Select(level => ExitRate(oneState.Fit, level))];

    public override SchemeCondition[] Conditions { get; }

    public override string Unit { get; }

    public override IEnumerable<string> Warnings => warnings;

    public override ModelCheck[] Check(Fit fit, string name, SchemeSettings settings) =>
        FrameChecks.Run(new(fit), name, settings.Seed, settings.Workers, MoreStates);

    public override SchemeFit Describe(SchemeFit result, Fit fit)
    {
        var frames = new FrameFit(fit);
        (FrameSet set, FrameSetup setup) = (frames.Set, frames.Setup);
        bool remembers = setup.Memory != NoiseMemory.None || set.Stride > 1 || setup.Term<SlowNoise>() is not null;
        return result with
        {
            Levels = new([.. frames.Levels.Select(level => set.Origin + (set.Unit * level))]),
            Widths = new([.. frames.Widths.Select(width => set.Unit * width)]),
            NoiseModel = setup.Counts ? NoiseModel.Counts : remembers ? NoiseModel.Correlated : NoiseModel.White,
            Baseline = setup.Term<BaselineSpline>() is null ? BaselineModel.Fixed : BaselineModel.Drifting,
            Hum = setup.Term<Hum>()?.Frequency ?? 0,
            Exposure = setup.Averaged ? Exposure.Averaged : Exposure.Instant,
            Stride = set.Stride,
            Decode = workers => NodePath.Decode(frames, Recordings.Cast<TimeTrace>(), workers),
        };
    }
}
