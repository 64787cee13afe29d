using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Frames;
using VbDcmm.Fitting.Levels;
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
        Setting.Require(settings.Instrument.Levels is null || settings.Instrument.Levels.Count == levelCount, "Level", "a value for each of the scheme's levels");
        LevelChoice choice = InstrumentSearch.Run(screen.Usable, settings.Instrument, [levelCount], settings.Workers, settings.Progress, mayBeOne: false);
        return new(screen, choice, SignalModel.Of(choice.Fit, settings.Instrument, settings.Workers));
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
}
