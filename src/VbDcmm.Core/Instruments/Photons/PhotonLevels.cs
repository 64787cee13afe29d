using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Photons;

/// <summary>Fits of one state to photons, with one level more at a time. Each starts from the splits of the one before.</summary>
internal sealed class PhotonLevels
{
    /// <summary>Molecules with fewer photons than this show too little of their own levels and rates to be given any.</summary>
    public const int LongRecording = 1000;

    /// <summary>In standard errors of their difference: closer levels are one, and what sets them apart is their rates.</summary>
    public const double LeastContrast = 3;

    // A level is split by this much in its log odds, to each side.
    private const double SplitStep = 0.5;

    // Besides the prior's 20 photons a dwell, a start is made with this many.
    private const double LongDwell = 200;

    // Levels that differ between molecules must gain this many nats, as any addition to a model must.
    private const double ClearLead = 3;

    private const double Tolerance = 0.01;

    private readonly PhotonInstrument photons;
    private readonly Workers workers;
    private readonly int maxPasses;
    private readonly List<Fit> fits = [];

    public PhotonLevels(IEnumerable<PhotonStream> molecules, Workers workers, int maxPasses)
    {
        (photons, this.workers, this.maxPasses) = (new(molecules, levelCount: 1), workers, maxPasses);
        AreLong = photons.Photons[photons.Photons.Length / 2].Length >= LongRecording;
    }

    /// <summary>Whether the typical molecule is a <see cref="LongRecording"/>.</summary>
    public bool AreLong { get; }

    /// <summary>The fits so far, from one level up.</summary>
    public IReadOnlyList<Fit> Tried => fits;

    /// <summary>At equilibrium, with shared rates and rising levels.</summary>
    public Fit With(int levelCount)
    {
        while (fits.Count < levelCount)
        {
            fits.Add(Climb(fits.Count + 1));
        }

        return fits[levelCount - 1];
    }

    /// <summary>Whether the levels of a fit of any kinetics rise, each clearly above the one before.</summary>
    public bool IsResolved(Fit fit)
    {
        var covariance = new Curvature(fit, workers, central: false).Covariance;
        double[] values = fit.Posterior.Position;
        return Enumerable.Range(fit.Model.KineticCount, fit.Model.Instrument.LevelCount - 1).All(low =>
            values[low + 1] - values[low] >= LeastContrast * Math.Sqrt(covariance[low, low] + covariance[low + 1,
                low + 1] - (2 * covariance[low, low + 1])));
    }

    /// <summary>The same values under other numbers: each level takes those of the source's level that is given for it.</summary>
    private static Estimate Renumbered(Estimate source, int[] origins)
    {
        Estimate result = Estimate.Empty;
        for (int level = 0; level < origins.Length; level++)
        {
            result = result.With(PhotonInstrument.LevelName(level), source, PhotonInstrument.LevelName(origins[level]));
        }

        foreach ((int from, int to) in StateKinetics.Pairs(origins.Length).Where(pair => origins[pair.From] != origins[pair.To]))
        {
            double shared = -Math.Log(origins.Count(origin => origin == origins[to]));
            result = result.With(StateKinetics.TransitionName(0, from, to), source,
                StateKinetics.TransitionName(0, origins[from], origins[to]), shared);
        }

        return result;
    }

    private Model ModelOf(int count, bool scatter) =>
        new(new StateKinetics(new(1, count, photons.Resolution) { AtEquilibrium = true }), photons.WithLevels(count, scatter));

    private Fit Climb(int count)
    {
        Model model = ModelOf(count, scatter: false);
        Fit fit = new Race(workers, maxPasses).Leader(model, Starts(count)).Finish(Tolerance, maxPasses);
        int[] rising = [.. Enumerable.Range(0, count).OrderBy(level => fit.Estimate[PhotonInstrument.LevelName(level)])];
        Estimate ordered = Renumbered(fit.Estimate, rising);
        fit = rising.SequenceEqual(rising.Order()) ? fit : new Climb(model, ordered, workers).Finish(Tolerance, maxPasses);
        if (count > 1 && photons.Photons.Any(molecule => molecule.Stream.PairChance > 0))
        {
            // The first pairs are made from rates that pairs have biased.
            return WithPairs(WithPairs(fit));
        }

        return AreLong && photons.Photons.Length > 1
            && new Climb(ModelOf(count, scatter: true), ordered, workers).Finish(Tolerance, maxPasses) is var apart
            && apart.Evidence > fit.Evidence + ClearLead ? apart : fit;
    }

    private Fit WithPairs(Fit fit)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        instrument = instrument.WithPairs(fit.ChainAt(VariableSet.Empty), fit.Posterior.Pass.Values[0], workers);
        return new Climb(new Model(fit.Model.Kinetics, instrument), fit.Estimate, workers).Finish(Tolerance, maxPasses);
    }

    private IEnumerable<Estimate> Starts(int count)
    {
        Estimate Slow(Estimate start, IEnumerable<(int From, int To)> pairs) => pairs.Aggregate(start, (estimate, pair) =>
            estimate.With(StateKinetics.TransitionName(0, pair.From, pair.To), -Math.Log(LongDwell * photons.Resolution)));
        yield return Estimate.Empty;
        if (count > 1)
        {
            yield return Slow(Estimate.Empty, StateKinetics.Pairs(count));
        }

        for (int low = 0; low < count - 1; low++)
        {
            Estimate twins =
                Renumbered(fits[^1].Estimate, [.. Enumerable.Range(0, count).Select(level => level > low ? level - 1 : level)]);
            (string lower, string upper) = (PhotonInstrument.LevelName(low), PhotonInstrument.LevelName(low + 1));
            yield return Slow(twins.With(lower, twins[lower] - SplitStep).With(upper, twins[upper] + SplitStep),
                [(low, low + 1), (low + 1, low)]);
        }
    }
}
