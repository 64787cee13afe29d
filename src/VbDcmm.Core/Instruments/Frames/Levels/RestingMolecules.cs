using VbDcmm.Instruments.Timing;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Levels;

/// <summary>
/// A molecule that jumps shows where both its levels are, and one that rests does not. A fit with one set of rates may move either
/// level onto a resting molecule, or spend both on its noise. So its two levels are checked against those of the molecules that jump.
/// </summary>
/// <param name="Levels">The low and the high level of those that jump.</param>
/// <param name="Misplaced">The share of all molecules in which one of the fit's levels lies nearer the other of those.</param>
/// <param name="Disagreement">The same among those that jump, by their jumps. It is large if each molecule has its own zero.</param>
/// <param name="Share">The share of the molecules that have no clear jump.</param>
internal sealed record RestingMolecules(double[] Levels, double Misplaced, double Disagreement, double Share)
{
    /// <summary>A fit may have this share of the molecules on the wrong level.</summary>
    public const double MostMisplaced = 0.1;

    /// <summary>Whether more are misplaced than the differences between the molecules explain.</summary>
    public bool AreMisplaced => Misplaced > Disagreement + MostMisplaced;

    /// <summary>Whether the zeros differ so much that the level of a resting molecule cannot be known.</summary>
    public bool AreInDoubt => Share * Disagreement > MostMisplaced;

    /// <summary>Null unless the fit has two levels, and two molecules or more jump between them.</summary>
    public static RestingMolecules? Of(FrameFit fit, Workers workers)
    {
        if (fit.LevelCount != 2 || fit.Set.Records.Length == 1)
        {
            return null;
        }

        FlatSignal[] flat = FlatSignal.Of(fit, workers);
        SamplePosteriors[] samples = fit.Samples(workers);
        Molecule[] all = workers.Map(flat.Length, m => new Molecule(Means(fit.Set.Signals[m], samples[m].Levels), ClearJumps(fit, flat[m], m, workers)));
        Molecule[] jumping = [.. all.Where(molecule => molecule.Jumps > 0 && molecule.Means.All(double.IsFinite))];
        if (jumping.Length < 2)
        {
            return null;
        }

        double Median(int level) => jumping.Quantile(molecule => molecule.Means[level], molecule => molecule.Jumps);
        double middle = (Median(0) + Median(1)) / 2;
        bool IsMisplaced(Molecule molecule) => molecule.Means[0] > middle || molecule.Means[1] < middle;
        return new(
            [Median(0), Median(1)],
            Misplaced: all.Count(IsMisplaced) / (double)all.Length,
            Disagreement: jumping.Where(IsMisplaced).Sum(molecule => molecule.Jumps) / jumping.Sum(molecule => molecule.Jumps),
            Share: 1 - (jumping.Length / (double)all.Length));
    }

    /// <summary>In bins that resolve the molecule's own levels; 0 if none do.</summary>
    private static int ClearJumps(FrameFit fit, FlatSignal signal, int recording, Workers workers) =>
        Binning.Shortest([signal], [fit.Set.FrameTimes[recording]], fit.Levels, fastestExit: 0, workers) is { Steps: true } bins
            ? bins.Molecules[0].Jumps.Count
            : 0;

    /// <summary>Of the samples that the fit puts on each level, as they were recorded; NaN if there are none.</summary>
    private static double[] Means(float[] signal, byte[] levels)
    {
        double[] sums = new double[2], counts = new double[2];
        for (int t = 0; t < signal.Length; t++)
        {
            if (!float.IsNaN(signal[t]))
            {
                sums[levels[t]] += signal[t];
                counts[levels[t]]++;
            }
        }

        return [sums[0] / counts[0], sums[1] / counts[1]];
    }

    private sealed record Molecule(double[] Means, double Jumps);
}
