using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Frames;
using VbDcmm.Fitting.Levels;
using VbDcmm.Instruments;
using VbDcmm.Instruments.Frames;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

/// <summary>Traces, with the instrument that suits them. It is chosen once, so that schemes differ in their kinetics alone.</summary>
internal sealed class FrameData : SchemeData
{
    private readonly TraceScreen screen;
    private readonly LevelChoice choice;
    private readonly SignalModel model;

    private FrameData(TraceScreen screen, LevelChoice choice, SignalModel model)
    {
        (this.screen, this.choice, this.model) = (screen, choice, model);
        TimeTrace[] traces = [.. screen.Usable.Select(record => record.Trace)];
        Recordings = traces;
        Conditions = [.. traces.Select(trace => new SchemeCondition(trace.Condition, trace.Variables)).Distinct()];
        Unit = KineticRate.UnitOf(traces[0].FrameTime);
    }

    public override IReadOnlyList<IAnalysisResult> Recordings { get; }

    public override IInstrument Instrument => model.OneState.Model.Instrument;

    public override Estimate Start => model.OneState.Estimate;

    public override double[] ExitRates => [.. Enumerable.Range(0, Instrument.LevelCount).Select(level => ExitRate(model.OneState, level))];

    public override SchemeCondition[] Conditions { get; }

    public override string Unit { get; }

    public override IEnumerable<string> Warnings
    {
        get
        {
            int count = Instrument.LevelCount;
            string? levels = choice.ShownCount == count ? null
                : choice.ShownCount < count ? Invariant($"The signal does not show {count} distinct levels, so the rates may describe its noise. Check -Level.")
                : Invariant($"The signal shows {choice.ShownCount} levels, and the scheme has {count}. Give it the others, with -Level.");
            return [.. screen.Warnings, .. new[] { levels, model.Warning }.OfType<string>()];
        }
    }

    public static FrameData Of(TraceScreen screen, int levelCount, SchemeSettings settings)
    {
        Setting.Require(settings.Instrument.Levels is null || settings.Instrument.Levels.Count == levelCount,
            "Level", "a value for each of the scheme's levels");
        LevelChoice choice = InstrumentSearch.Run(screen.Usable, settings.Instrument, [levelCount], settings.Workers, settings.Progress, mayBeOne: false);
        var model = SignalModel.Of(choice.Fit, settings.Instrument, settings.Workers);

        // A bin of a signal that lags is not a camera's frame, and timing loses some of its fastest steps. Normal noise has no shape to hide.
        bool lags = model.Bins?.Sizes.Max() > 1 && choice.Fit.Setup is { Memory: not NoiseMemory.None, HeavyTails: false };
        bool isWhole = model.Bins is not null && settings.Instrument.Resolution is null && (lags || HasBlurredCondition(choice.Fit, settings.Workers));
        return new(screen, choice, isWhole ? new(choice.Fit, null, choice.Fit.Fit) : model);
    }

    public override ModelCheck[] Check(Fit fit, string name, SchemeSettings settings) =>
        FrameChecks.Run(model, fit, name, settings.Seed, settings.Workers, MoreStates);

    public override SchemeFit Describe(SchemeFit result, Fit fit)
    {
        SignalReading reading = FrameSignal.Read(model, fit);
        return result with
        {
            Levels = new(reading.Levels),
            Widths = new(reading.Widths),
            NoiseModel = reading.NoiseModel,
            Baseline = reading.Baseline,
            Hum = reading.Hum,
            Exposure = reading.Exposure,
            Resolution = reading.Resolution,
            Stride = model.Set.Stride,
            Decode = workers => NodePath.Decode(model, fit, Recordings.Cast<TimeTrace>(), workers),
        };
    }

    /// <summary>Whether no bin resolves the levels of some condition. Timing would take its fast steps for noise, so the whole signal must be fitted.</summary>
    private static bool HasBlurredCondition(FrameFit signal, Workers workers)
    {
        IGrouping<VariableSet, int>[] conditions =
            [.. Enumerable.Range(0, signal.Set.FrameTimes.Length).GroupBy(place => signal.Set.Recordings[place].Variables)];
        if (conditions.Length == 1)
        {
            return false;
        }

        FlatSignal[] flat = FlatSignal.Of(signal, workers);
        return conditions.Any(places => Binning.Shortest(
            [.. places.Select(place => flat[place])], [.. places.Select(place => signal.Set.FrameTimes[place])],
            signal.Levels, signal.ExitRates.Max(), workers) is null);
    }
}
