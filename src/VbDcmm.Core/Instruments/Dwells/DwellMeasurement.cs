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
internal sealed class DwellMeasurement(IReadOnlyList<DwellList> lists) : IMeasurement
{
    private const double Tolerance = 0.01;
    private const int MostPasses = 200;

    private readonly DwellInstrument instrument = new(lists);
    private Fit? oneState;

    public IReadOnlyList<IRecording> Recordings => lists;

    public IReadOnlyList<int> InputOrder => Measurement.Places(lists, instrument.Lists);

    /// <summary>Schemes do not need it, so it is fitted when it is asked for.</summary>
    public Fit OneState => oneState ??= new Climb(Model.OneState(instrument), Estimate.Empty, new(1)).Finish(Tolerance, MostPasses);

    public IInstrument Instrument => instrument;

    public Estimate Start => Estimate.Empty;

    public double[] ExitRates => [.. Enumerable.Range(1, instrument.LevelCount).Select(level => 1 / GeometricMeanDwell(level))];

    public EnsembleSettings Suited(EnsembleSettings settings) => settings with { LevelCount = new ValueList<int>([instrument.LevelCount]) };

    public SignalReading Read(Fit fit) => new([.. Enumerable.Range(1, instrument.LevelCount).Select(level => (double)level)], instrument.Resolution);

    public ModelCheck[] Check(Fit fit, CheckContext context)
    {
        SchemeCondition[] conditions = SchemeCondition.Of(lists);
        var labels = conditions.ToDictionary(condition => condition, condition => condition.LabelAmong(conditions));
        ModelCheck[] rows = DwellListChecks.Run(fit, context, list => labels[new(list.Condition, list.Variables)]);
        string?[] order = Array.ConvertAll(conditions, condition => labels[condition]);
        return [.. rows.OrderBy(row => Array.IndexOf(order, row.Condition))];
    }

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers) => reading.Order.Length == 1
        ? [.. lists.Select(list => new MoleculeFit(list, list.Groups.SelectMany(group => InOneState(list, group))))]
        : throw new NotSupportedException("The states of dwells are not decoded.");

    /// <summary>A gap follows each group.</summary>
    private static IEnumerable<Sojourn> InOneState(DwellList list, DwellGroup group) =>
        Enumerable.Range(group.Start, group.Length).Select(dwell => new Sojourn((byte)list.Levels[dwell], 1, list.Durations[dwell])).Append(default);

    private double GeometricMeanDwell(int level) => Math.Exp(instrument.Lists
        .SelectMany(list => list.WholeDwells.Where(dwell => list.Levels[dwell] == level).Select(dwell => Math.Log(list.Durations[dwell])))
        .DefaultIfEmpty(Math.Log(instrument.Resolution))
        .Average());
}
