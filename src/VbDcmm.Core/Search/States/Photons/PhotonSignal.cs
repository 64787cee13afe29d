using VbDcmm.Checks;
using VbDcmm.Checks.Photons;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Photons;
using VbDcmm.Instruments;
using VbDcmm.Numerics;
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
    private readonly List<Fit> withStates = [];

    public PhotonSignal(IReadOnlyList<PhotonStream> molecules, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        (this.molecules, this.workers, seed) = (molecules, workers, settings.Seed);
        levels = new(molecules, workers, settings.MaxIterations);
        EnsembleSettings allowed = settings.RateModel == RateModel.Auto && !levels.AreLong
            ? settings with { RateModel = RateModel.Shared } : settings;
        StateSearch States(int count)
        {
            progress?.Invoke(Invariant($"Fitting {count} levels"));
            OneState = levels.With(count);
            var search = new StateSearch(this, allowed, workers, status => progress?.Invoke(Invariant($"{status} on {count} levels")));
            withStates.Add(search.Best.Refine().Fit);
            return search;
        }

        (int fewest, int most) = (settings.LevelCount.Min(), settings.LevelCount.Max());
        OneState = levels.With(fewest);
        Search = States(fewest);
        for (int count = fewest + 1; count <= EnsembleSettings.LevelLimit && Gains(count); count++)
        {
            if (count > most)
            {
                MissedLevelCount = levels.With(count).Evidence > Search.Best.Evidence + Lead && levels.IsResolved(levels.With(count))
                    ? count : null;
                break;
            }

            if (settings.LevelCount.Contains(count))
            {
                StateSearch more = States(count);
                bool leads = more.Best.Evidence > Search.Best.Evidence + Lead;
                HasFinerStructure = leads && !levels.IsResolved(more.Best.Fit);
                if (!leads || HasFinerStructure)
                {
                    break;
                }

                Search = more;
            }
        }

        OneState = levels.With(Search.Best.Shape.LevelCount);
        var places = new Dictionary<PhotonStream, int>(ReferenceEqualityComparer.Instance);
        for (int place = 0; place < Instrument.Photons.Length; place++)
        {
            places[Instrument.Photons[place].Stream] = place;
        }

        InputOrder = [.. molecules.Select(molecule => places[molecule])];
    }

    /// <summary>The states of the chosen levels.</summary>
    public StateSearch Search { get; }

    /// <summary>While the levels are being chosen, that of the count whose states are searched.</summary>
    public Fit OneState { get; private set; }

    public IEnumerable<Fit> OtherLevelCounts =>
        levels.Tried.Concat(withStates.Where(fit => fit.Model.Kinetics.Nodes.Any(node => node.State > 0)))
        .Where(fit => fit.Model.Instrument.LevelCount != Instrument.LevelCount);

    public int? MissedLevelCount { get; }

    public string? Objection => PhotonDoubts.ShareLackingDye(molecules) > 0.5
        ? "Most molecules lack a dye, so the levels and rates are not those of a FRET pair. Check the sample, or choose bursts by Stoichiometry."
        : null;

    public bool HasFinerStructure { get; }

    public IReadOnlyList<int> InputOrder { get; }

    public IEnumerable<string> Warnings => PhotonDoubts.Of(molecules, Search.Best.Fit, levels);

    private PhotonInstrument Instrument => (PhotonInstrument)OneState.Model.Instrument;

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

    public (EnsembleFit Result, int[] Order) ReadMolecules(Candidate model) => PhotonReading.Of(model.Fit, InputOrder, workers);

    private bool Gains(int count) => levels.With(count).Evidence > levels.With(count - 1).Evidence + Lead;
}
