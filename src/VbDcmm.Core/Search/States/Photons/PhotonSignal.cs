using VbDcmm.Checks;
using VbDcmm.Checks.Photons;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Photons;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>
/// Molecules' photons, with the levels that suit them best. Two levels of one colour can stand in for hidden states, and states for
/// a missed level, so each number of levels is judged together with its own best states.
/// </summary>
internal sealed class PhotonSignal : IEnsembleSignal
{
    private const double Lead = StateSearch.ClearLead;

    private readonly IReadOnlyList<PhotonStream> molecules;
    private readonly PhotonLevels levels;
    private readonly Workers workers;
    private readonly int seed;
    private readonly List<Fit> others = [];

    private PhotonSignal(IReadOnlyList<PhotonStream> molecules, PhotonLevels levels, int levelCount, int seed, Workers workers)
    {
        (this.molecules, this.levels, this.workers, this.seed) = (molecules, levels, workers, seed);
        OneState = levels.With(levelCount);
        var places = new Dictionary<PhotonStream, int>(ReferenceEqualityComparer.Instance);
        for (int place = 0; place < Instrument.Photons.Length; place++)
        {
            places[Instrument.Photons[place].Stream] = place;
        }

        InputOrder = [.. molecules.Select(molecule => places[molecule])];
    }

    public Fit OneState { get; }

    public IEnumerable<Fit> OtherLevelCounts => levels.Tried.Concat(others).Where(fit => fit.Model.Instrument.LevelCount != Instrument.LevelCount);

    public int? MissedLevelCount { get; private init; }

    public Objection? Objection => PhotonDoubts.ShareLackingDye(molecules) > 0.5
        ? new("Most molecules lack a dye, so the levels and rates are not those of a FRET pair. Check the sample, or choose bursts by Stoichiometry.")
        : null;

    public IReadOnlyList<int> InputOrder { get; }

    private PhotonInstrument Instrument => (PhotonInstrument)OneState.Model.Instrument;

    /// <param name="molecules">All of one condition.</param>
    /// <param name="levels">Their fits with one state.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    public static PhotonSignal Of(
        IReadOnlyList<PhotonStream> molecules, PhotonLevels levels, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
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

        var signal = new PhotonSignal(molecules, levels, chosen, settings.Seed, workers) { MissedLevelCount = missed };
        signal.others.AddRange(best.Values.Where(model => model.SubStateCount > 1).Select(model => model.Fit));
        return signal;
    }

    public IEnumerable<string> Warnings(Fit fit) => PhotonDoubts.Of(molecules, fit, levels);

    /// <summary>Photons have no width.</summary>
    public SignalReading Read(Fit fit)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        string[] names = [.. instrument.Parameters.Select(parameter => parameter.Name)];
        double Level(string name, double spreads) =>
            instrument.EfficiencyOf(fit.Estimate[name] + (spreads * fit.Estimate.Scatters.GetValueOrDefault(name)?.Spread ?? 0));
        return new(
            Array.ConvertAll(names, name => Level(name, 0)),
            Array.ConvertAll(names, _ => double.NaN),
            Array.ConvertAll(names, name => (Level(name, 1) - Level(name, -1)) / 2),
            Exposure.Instant,
            NoiseModel.Counts);
    }

    public ModelCheck[] Check(Fit fit) =>
        PhotonChecks.Run(fit, molecules is [var only] ? only.Name : EnsembleFit.NameOf(molecules[0].Condition), seed, workers);

    public EnsembleFit ReadMolecules(StateReading reading, KineticTable table, EvidenceSettings settings) =>
        new(table, fits: []) { Bursts = new(PhotonReading.Of(reading, InputOrder, workers), "bursts") };
}
