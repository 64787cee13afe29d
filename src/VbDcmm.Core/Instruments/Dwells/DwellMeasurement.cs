using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>Lists of dwells. Their levels are given, so there is nothing to choose.</summary>
/// <param name="lists">The lists.</param>
/// <param name="levelCount">If more than they show.</param>
internal sealed class DwellMeasurement(IReadOnlyList<DwellList> lists, int levelCount = 0) : IMeasurement
{
    private const double Tolerance = 0.01;
    private const int MostPasses = 200;

    // A channel's dwells span many decades, so a state can be split in many ways. Starts cost little, unless each list has its own rates.
    private const int LeastRestarts = 16;

    private readonly DwellInstrument instrument = new(lists, levelCount);
    private Fit? oneState;

    public IReadOnlyList<IRecording> Recordings => lists;

    public IReadOnlyList<int> InputOrder => Measurement.Places(lists, instrument.Lists);

    /// <summary>Schemes do not need it, so it is fitted when it is asked for.</summary>
    public Fit OneState => oneState ??= new Climb(Model.OneState(instrument), Estimate.Empty, new(1)).Finish(Tolerance, MostPasses);

    public IInstrument Instrument => instrument;

    public Estimate Start => Estimate.Empty;

    public double[] ExitRates => [.. Enumerable.Range(1, instrument.LevelCount).Select(level => 1 / GeometricMeanDwell(level))];

    /// <summary>Shut is level 1, and is taken to be at zero unless the amplitudes say otherwise.</summary>
    public ShutSide ShutSide => lists.All(list => list.Amplitudes.Count > 1)
        ? ShutSide.Of(lists.MaxBy(list => list.Duration)!.Amplitudes, unit: null) with { IsTop = false }
        : new(IsTop: false, IsAtZero: true, IsChannel: false);

    public EnsembleSettings Suited(EnsembleSettings settings) =>
        settings with { LevelCount = new ValueList<int>([instrument.LevelCount]), Restarts = Math.Max(settings.Restarts, LeastRestarts / lists.Count) };

    public SignalReading Read(Fit fit) =>
        new([.. Enumerable.Range(1, instrument.LevelCount).Select(level => (double)level)], instrument.Resolution) { ShutLevel = 1 };

    public ModelCheck[] Check(Fit fit, CheckContext context)
    {
        SchemeCondition[] conditions = SchemeCondition.Of(lists);
        var labels = conditions.ToDictionary(condition => condition, condition => condition.LabelAmong(conditions));
        ModelCheck[] rows = DwellListChecks.Run(fit, context, list => labels[new(list.Condition, list.Variables)]);
        string?[] order = Array.ConvertAll(conditions, condition => labels[condition]);
        return [.. rows.OrderBy(row => Array.IndexOf(order, row.Condition))];
    }

    /// <summary>Lists from a file do not say what their filter was.</summary>
    public Correction? Correct(Fit fit, Curvature curvature, CheckContext context) => fit.Model.KineticCount > 0 && lists.All(list => list.Blur is not null)
        ? new BlurCorrection(fit, curvature.Covariance, context).Run()
        : null;

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers)
    {
        (Fit fit, int[] stateOfNode) = reading.ForPaths;
        IReadOnlyList<int> places = InputOrder;
        return workers.Map<IMember>(lists.Count, index => new MoleculeFit(lists[index], DwellPath.Of(fit, stateOfNode, places[index]).Sojourns()));
    }

    private double GeometricMeanDwell(int level) => Math.Exp(instrument.Lists
        .SelectMany(list => list.WholeDwells.Where(dwell => list.Levels[dwell] == level).Select(dwell => Math.Log(list.Durations[dwell])))
        .DefaultIfEmpty(Math.Log(instrument.Resolution))
        .Average());
}
