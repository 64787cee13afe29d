using VbDcmm.Checks;
using VbDcmm.Checks.Photons;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Photons;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

internal sealed class PhotonData : SchemeData
{
    private const int MostPasses = 200;

    private readonly Fit oneState;

    public PhotonData(IReadOnlyList<PhotonStream> streams, int levelCount, Workers workers)
    {
        Recordings = streams;
        oneState = new PhotonLevels(streams, workers, MostPasses).With(levelCount);
        Instrument = (PhotonInstrument)oneState.Model.Instrument;
        Conditions = [.. streams.Select(stream => new SchemeCondition(stream.Condition, stream.Variables)).Distinct()];
        Unit = streams[0].TickTime is null ? "1/tick" : "1/s";
    }

    public override IReadOnlyList<IAnalysisResult> Recordings { get; }

    public override PhotonInstrument Instrument { get; }

    public override Estimate Start => Rising(oneState).Select((from, level) => (from, level)).Aggregate(
        Estimate.Empty, (start, pair) => start.With(PhotonInstrument.LevelName(pair.level), oneState.Estimate[PhotonInstrument.LevelName(pair.from)]));

    public override double[] ExitRates => Array.ConvertAll(Rising(oneState), level => ExitRate(oneState, level));

    public override SchemeCondition[] Conditions { get; }

    public override string Unit { get; }

    public override ModelCheck[] Check(Fit fit, string name, SchemeSettings settings) =>
        PhotonChecks.Run(fit, name, settings.Seed, settings.Workers, MoreStates);

    public override SchemeFit Describe(SchemeFit result, Fit fit) => result with { Levels = new(Levels(fit)) };

    private double[] Levels(Fit fit) =>
        [.. Enumerable.Range(0, Instrument.LevelCount).Select(level => Instrument.EfficiencyOf(fit.Estimate[PhotonInstrument.LevelName(level)]))];

    private int[] Rising(Fit fit) => [.. Enumerable.Range(0, Instrument.LevelCount).OrderBy(level => Levels(fit)[level])];
}
