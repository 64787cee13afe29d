using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.Schemes;

internal sealed class DwellData(IReadOnlyList<DwellList> lists) : SchemeData
{
    public override IReadOnlyList<IAnalysisResult> Recordings => lists;

    public override DwellInstrument Instrument { get; } = new(lists);

    public override double[] ExitRates => [.. Enumerable.Range(1, Instrument.LevelCount).Select(level => Math.Exp(-Instrument.Lists
        .SelectMany(list => list.WholeDwells.Where(dwell => list.Levels[dwell] == level).Select(dwell => Math.Log(list.Durations[dwell])))
        .DefaultIfEmpty(Math.Log(Instrument.Resolution)).Average()))];

    public override SchemeCondition[] Conditions { get; } =
        [.. lists.Select(list => new SchemeCondition(list.Condition, list.Variables)).Distinct()];

    public override bool MayStartFreely => false;

    public override SchemeFit Describe(SchemeFit result, Fit fit) =>
        result with { Levels = new([.. Enumerable.Range(1, Instrument.LevelCount).Select(level => (double)level)]) };

    public override ModelCheck[] Check(Fit fit, string name, SchemeSettings settings)
    {
        var labels = Conditions.ToDictionary(condition => condition, condition => condition.LabelAmong(Conditions));
        var context = new CheckContext(name, Instrument.Resolution, Timed: true) { MoreStates = MoreStates };
        ModelCheck[] rows = DwellListChecks.Run(
            fit, context, list => labels[new(list.Condition, list.Variables)], settings.Seed, settings.Workers);
        string?[] order = [.. Conditions.Select(condition => labels[condition])];
        return [.. rows.OrderBy(row => Array.IndexOf(order, row.Condition))];
    }

    public override void Require(KineticScheme scheme, SchemeSettings settings)
    {
        int levelCount = SchemeSettings.LevelCountOf(scheme, settings.ChannelCount);
        if (levelCount != Instrument.LevelCount)
        {
            throw new VbDcmmException(
                "LevelMismatch",
                scheme.Name,
                Invariant($"It has {levelCount} levels, but the dwell lists have {Instrument.LevelCount}."),
                "Give New-KineticScheme a -Level for each node; shut is 1. For several channels, -ChannelCount is the most that are open at once.");
        }

        if (settings.FirstNode == FirstNode.Free || !scheme.IsConnected)
        {
            throw new VbDcmmException(
                "NoEquilibrium",
                scheme.Name,
                "Each group of dwells is taken to start at equilibrium.",
                "Leave out -FirstNode Free, and give steps by which each node can be reached from each other.");
        }
    }
}
