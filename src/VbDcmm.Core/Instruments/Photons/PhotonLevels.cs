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

    // The values that every start has: those of the blinks, if there are any.
    private readonly Estimate common;

    public PhotonLevels(IReadOnlyList<PhotonStream> molecules, Workers workers, int maxPasses)
    {
        (this.workers, this.maxPasses) = (workers, maxPasses);
        Estimate? blinks = BlinkSearch.Run(molecules, workers);
        common = blinks ?? Estimate.Empty;
        photons = new(molecules, levelCount: 1, ColourSet.Of(molecules[0]) with { HasDirect = blinks is not null }, blinks is not null);
        AreLong = photons.Photons[photons.Photons.Length / 2].Stream.DonorLaserCount >= LongRecording;
    }

    /// <summary>Whether all molecules have the same levels, however long they are.</summary>
    public bool AreShared { get; init; }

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

    /// <summary>The same, allowing for levels that differ in brightness. That changes the values, and hardly the evidence.</summary>
    public Fit WithBrightness(int levelCount) =>
        levelCount > 1 && IsResolved(With(levelCount)) ? BiasCalibration.Corrected(With(levelCount), workers) : With(levelCount);

    /// <summary>Whether each level of a fit of any kinetics is clearly above the one before, or clearly differs from it in another colour.</summary>
    public bool IsResolved(Fit fit)
    {
        var covariance = new Curvature(fit, workers, central: false).Covariance;
        (double[] values, int count) = (fit.Posterior.Position, fit.Model.Instrument.LevelCount);
        double Contrast(int low, int high, int split)
        {
            (int p, int q) = (fit.Model.KineticCount + (split * count) + low, fit.Model.KineticCount + (split * count) + high);
            double score = (values[q] - values[p]) / Math.Sqrt(covariance[p, p] + covariance[q, q] - (2 * covariance[p, q]));
            return split == 0 ? score : Math.Abs(score);
        }

        return Enumerable.Range(0, count - 1).All(low => Splits.Any(split => Contrast(low, low + 1, split) >= LeastContrast));
    }

    private IEnumerable<int> Splits => Enumerable.Range(0, photons.Colours.SplitCount);

    /// <summary>The same values under other numbers: each level takes those of the source's level that is given for it.</summary>
    private Estimate Renumbered(Estimate source, int[] origins)
    {
        Estimate result = common.Values.Keys.Aggregate(common, (estimate, name) => estimate.With(name, source, name));
        for (int level = 0; level < origins.Length; level++)
        {
            result = Splits.Aggregate(result, (estimate, split) =>
                estimate.With(ColourModel.LevelName(level, split), source, ColourModel.LevelName(origins[level], split)));
        }

        foreach ((int from, int to) in StateKinetics.Pairs(origins.Length).Where(pair => origins[pair.From] != origins[pair.To]))
        {
            double shared = -Math.Log(origins.Count(origin => origin == origins[to]));
            result = result.With(StateKinetics.TransitionName(0, from, to), source,
                StateKinetics.TransitionName(0, origins[from], origins[to]), shared);
        }

        return result;
    }

    private Model ModelOf(int count, bool scatter) => Model.OneState(photons.WithLevels(count, scatter));

    private Fit Climb(int count)
    {
        Model model = ModelOf(count, scatter: false);
        Fit fit = new Race(workers, maxPasses).Leader(model, Starts(count)).Finish(Tolerance, maxPasses);
        int[] rising = [.. Enumerable.Range(0, count).OrderBy(level => fit.Estimate[ColourModel.LevelName(level)])];
        Estimate ordered = Renumbered(fit.Estimate, rising);
        fit = rising.SequenceEqual(rising.Order()) ? fit : new Climb(model, ordered, workers).Finish(Tolerance, maxPasses);
        if (count > 1 && photons.Photons.Any(molecule => molecule.Stream.PairChance > 0))
        {
            // The first pairs are made from rates that pairs have biased.
            return WithPairs(WithPairs(fit));
        }

        return AreLong && !AreShared && photons.Photons.Length > 1
            && new Climb(ModelOf(count, scatter: true), ordered, workers).Finish(Tolerance, maxPasses) is var apart
            && apart.Evidence > fit.Evidence + ClearLead ? Settled(apart) : fit;
    }

    /// <summary>So that models of the kinetics all pay the same for the levels' scatter.</summary>
    private Fit Settled(Fit fit)
    {
        Scatter[] scatters = Array.ConvertAll(fit.Posterior.Scatters, scatter => scatter with { IsSettled = true });
        return new(new(fit.Model, scatters, fit.Posterior.Position, workers), fit.StopReason, fit.Passes);
    }

    private Fit WithPairs(Fit fit)
    {
        PhotonInstrument instrument = (PhotonInstrument)fit.Model.Instrument with { AsPairs = Coincidence.LogLikelihoods(fit, workers) };
        return new Climb(new Model(fit.Model.Kinetics, instrument), fit.Estimate, workers).Finish(Tolerance, maxPasses);
    }

    private IEnumerable<Estimate> Starts(int count)
    {
        Estimate Slow(Estimate start, IEnumerable<(int From, int To)> pairs) => pairs.Aggregate(start, (estimate, pair) =>
            estimate.With(StateKinetics.TransitionName(0, pair.From, pair.To), -Math.Log(LongDwell * photons.Resolution)));
        yield return common;
        if (count > 1)
        {
            yield return Slow(common, StateKinetics.Pairs(count));
        }

        for (int low = 0; low < count - 1; low++)
        {
            Estimate twins = Renumbered(fits[^1].Estimate, [.. Enumerable.Range(0, count).Select(level => level > low ? level - 1 : level)]);
            foreach (int split in Splits)
            {
                (string lower, string upper) = (ColourModel.LevelName(low, split), ColourModel.LevelName(low + 1, split));
                yield return Slow(twins.With(lower, twins[lower] - SplitStep).With(upper, twins[upper] + SplitStep), [(low, low + 1), (low + 1, low)]);
            }
        }
    }
}
