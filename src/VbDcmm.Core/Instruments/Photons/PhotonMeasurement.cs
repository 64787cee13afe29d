using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search;
using VbDcmm.Search.Schemes;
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
    private readonly List<string> warnings;
    private readonly List<Fit> others = [];

    private PhotonMeasurement(IReadOnlyList<PhotonStream> molecules, PhotonLevels levels, Fit oneState, List<string> warnings) =>
        (this.molecules, this.levels, OneState, this.warnings) = (molecules, levels, oneState, warnings);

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

    public static PhotonMeasurement ForScheme(IReadOnlyList<PhotonStream> molecules, int levelCount, SchemeSettings settings)
    {
        (molecules, List<string> warnings) = WithoutAfterpulses(molecules);
        var levels = new PhotonLevels(molecules, settings.Workers, MostPasses) { AreShared = settings.SharedLevel };
        return new(molecules, levels, levels.WithBrightness(levelCount), warnings);
    }

    public static PhotonMeasurement ForStates(IReadOnlyList<PhotonStream> molecules, EnsembleSettings settings, Workers workers, Action<string>? progress)
    {
        (molecules, List<string> warnings) = WithoutAfterpulses(molecules);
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
                (StateModel more, StateModel fewer) = (WithStates(count), WithStates(chosen));
                if (!more.Leads(fewer, Lead) || !levels.IsResolved(more.Fit))
                {
                    break;
                }

                if (more.OddMolecules(fewer) is [_, ..] odd)
                {
                    warnings.Add(more.OddWarning("level", odd));
                    break;
                }

                chosen = count;
            }
        }

        var signal = new PhotonMeasurement(molecules, levels, levels.WithBrightness(chosen), warnings) { MissedLevelCount = missed };
        signal.others.AddRange(best.Values.Where(model => model.SubStateCount > 1).Select(model => model.Fit));
        return signal;
    }

    public IEnumerable<string> Warnings(Fit fit) => warnings.Concat(PhotonDoubts.Of(molecules, fit, levels));

    public SignalReading Read(Fit fit)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        string[] names = [.. Enumerable.Range(0, instrument.LevelCount).Select(level => ColourModel.LevelName(level))];
        IEnumerable<double> laterSplits = fit.Posterior.Position.Skip(fit.Model.KineticCount).Take(instrument.Colours.LevelValueCount).Skip(names.Length);
        double Level(string name, double spreads) =>
            instrument.EfficiencyOf(fit.Estimate[name] + (spreads * fit.Estimate.Scatters.GetValueOrDefault(name)?.Spread ?? 0));
        return new(Array.ConvertAll(names, name => Level(name, 0)), instrument.Resolution)
        {
            StepName = "tick",
            LevelSpread = Array.ConvertAll(names, name => (Level(name, 1) - Level(name, -1)) / 2),
            NoiseModel = NoiseModel.Counts,
            SecondAcceptorShares = [.. laterSplits.Select(MathNet.Numerics.SpecialFunctions.Logistic)],
            Brightness = instrument.Bias?.Brightness ?? [],
        };
    }

    public EnsembleSettings Suited(EnsembleSettings settings) => Suited(settings, levels);

    public ModelCheck[] Check(Fit fit, CheckContext context) => PhotonChecks.Run(fit, context);

    public IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers) =>
        [.. PhotonReading.Of(reading, InputOrder, workers)];

    /// <summary>Bursts that came ready-made have not been searched for afterpulses. Those of one file have the same detectors.</summary>
    private static (PhotonStream[] Molecules, List<string> Warnings) WithoutAfterpulses(IReadOnlyList<PhotonStream> given)
    {
        (PhotonStream[] molecules, List<string> warnings) = ([.. given], []);
        IEnumerable<int> unsettled = Enumerable.Range(0, given.Count).Where(place => !given[place].AfterpulsesSettled);
        foreach (IGrouping<string?, int> file in unsettled.GroupBy(place => given[place].Source).OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            (PhotonStream[] cleared, string? warning) = Afterpulses.Clear([.. file.Select(place => given[place])], given: null);
            if (warning is not null)
            {
                warnings.Add(file.Key is null ? warning : $"{Path.GetFileName(file.Key)}: {warning}");
                file.Zip(cleared).ToList().ForEach(burst => molecules[burst.First] = burst.Second);
            }
        }

        return (molecules, warnings);
    }

    private static EnsembleSettings Suited(EnsembleSettings settings, PhotonLevels levels) => settings with
    {
        Decoder = StateDecoder.Posterior,
        RateModel = settings.RateModel == RateModel.Auto && !levels.AreLong ? RateModel.Shared : settings.RateModel,
    };
}
