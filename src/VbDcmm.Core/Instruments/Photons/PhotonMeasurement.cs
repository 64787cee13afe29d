using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.States;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Molecules' photons, with the levels that suit them best. Two levels of one colour can stand in for hidden states, and states for
/// a missed level, so each number of levels is judged together with its own best states.
/// </summary>
internal sealed class PhotonMeasurement : IMeasurement
{
    private const double Lead = StateSearch.ClearLead;
    private const int MostPasses = 200;

    private readonly IReadOnlyList<PhotonStream> molecules;
    private readonly PhotonLevels levels;
    private readonly List<Fit> others = [];

    private PhotonMeasurement(IReadOnlyList<PhotonStream> molecules, PhotonLevels levels, Fit oneState) =>
        (this.molecules, this.levels, OneState) = (molecules, levels, oneState);

    /// <summary>The numbers of levels to choose among when none is given. Photons have no histogram to count them in beforehand.</summary>
    public static ValueList<int> UsualLevelCounts { get; } = new([1, 2, 3, 4, 5]);

    public IReadOnlyList<IRecording> Recordings => molecules;

    public Fit OneState { get; }

    public IEnumerable<Fit> OtherLevelCounts => levels.Tried.Concat(others).Where(fit => fit.Model.Instrument.LevelCount != Instrument.LevelCount);

    public int? MissedLevelCount { get; private init; }

    public Objection? Objection => PhotonDoubts.ShareLackingDye(molecules) > 0.5
        ? new("Most molecules lack a dye, so the levels and rates are not those of a FRET pair. Check the sample, or choose bursts by Stoichiometry.")
        : null;

    public IReadOnlyList<int> InputOrder => Measurement.Places(molecules, Instrument.Photons.Select(photons => photons.Stream));

    private PhotonInstrument Instrument => (PhotonInstrument)OneState.Model.Instrument;

    public static PhotonMeasurement ForScheme(IReadOnlyList<PhotonStream> molecules, int levelCount, Workers workers)
    {
        var levels = new PhotonLevels(molecules, workers, MostPasses);
        return new(molecules, levels, levels.With(levelCount));
    }

    public static PhotonMeasurement ForStates(IReadOnlyList<PhotonStream> molecules, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        var levels = new PhotonLevels(molecules, workers, settings.MaxIterations);
        settings = Suited(settings, levels);
        Dictionary<int, StateModel> best = [];
        StateModel WithStates(int count)
        {
            progress?.Invoke(Invariant($"Fitting {count} levels"));
            var search = new StateSearch(new(levels.With(count), settings, workers), status => progress?.Invoke(Invariant($"{status} on {count} levels")));
            return best.GetValueOrDefault(count) ?? (best[count] = search.Run(search.Homogeneous()).Best);
        }

        int chosen = settings.LevelCount.Min();
        int? missed = null;
        for (int count = chosen + 1; count <= EnsembleSettings.LevelLimit && levels.With(count).Evidence > levels.With(count - 1).Evidence + Lead; count++)
        {
            if (count > settings.LevelCount.Max())
            {
                missed = levels.With(count).Evidence > WithStates(chosen).Evidence + Lead && levels.IsResolved(levels.With(count)) ? count : null;
                break;
            }

            if (settings.LevelCount.Contains(count))
            {
                if (!WithStates(count).Leads(WithStates(chosen), Lead) || !levels.IsResolved(WithStates(count).Fit))
                {
                    break;
                }

                chosen = count;
            }
        }

        var signal = new PhotonMeasurement(molecules, levels, levels.With(chosen)) { MissedLevelCount = missed };
        signal.others.AddRange(best.Values.Where(model => model.SubStateCount > 1).Select(model => model.Fit));
        return signal;
    }

    public IEnumerable<string> Warnings(Fit fit) => PhotonDoubts.Of(molecules, fit, levels);

    public SignalReading Read(Fit fit)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        string[] names = [.. instrument.Parameters.Select(parameter => parameter.Name)];
        double Level(string name, double spreads) =>
            instrument.EfficiencyOf(fit.Estimate[name] + (spreads * fit.Estimate.Scatters.GetValueOrDefault(name)?.Spread ?? 0));
        return new(Array.ConvertAll(names, name => Level(name, 0)), instrument.Resolution)
        {
            StepName = "tick",
            LevelSpread = Array.ConvertAll(names, name => (Level(name, 1) - Level(name, -1)) / 2),
            NoiseModel = NoiseModel.Counts,
        };
    }

    public EnsembleSettings Suited(EnsembleSettings settings) => Suited(settings, levels);

    public ModelCheck[] Check(Fit fit, CheckContext context) => PhotonChecks.Run(fit, context);

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers) =>
        [.. PhotonReading.Of(reading, InputOrder, workers)];

    private static EnsembleSettings Suited(EnsembleSettings settings, PhotonLevels levels) => settings with
    {
        Decoder = StateDecoder.Posterior,
        RateModel = settings.RateModel == RateModel.Auto && !levels.AreLong ? RateModel.Shared : settings.RateModel,
    };
}
