using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Search;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// The likelihood of a dwell list takes the dead time as sharp. Behind a filter it is not: brief events merge, and noise makes and hides
/// them. This finds the rates whose simulated currents, idealised alike, would be fitted as the lists were (indirect inference;
/// Gourieroux, Monfort and Renault, 1993). Places are counted along the axes of the fit's covariance, in standard errors.
/// </summary>
internal sealed class BlurCorrection
{
    public const string CheckName = "Filter";

    private const string Advice =
        "No rates give such dwells behind this filter and noise, so the fast rates are not corrected for them and may be far off. Try another scheme.";

    // The copies at the present place, and those on each side of it along each axis.
    private const int Copies = 32, SideCopies = 4, MostRounds = 6;

    // The sides lie so many of a copy's standard errors away. Neither they nor a step go further than this in a parameter.
    private const double SideErrors = 3, LongestStep = 0.4;

    // Before any copy, a fit is expected to follow the truth one to one, give or take this much.
    private const double SlopeDoubt = 0.3;

    // The last step is under so many of a copy's standard errors.
    private const double Settled = 1;

    private readonly Fit fit;
    private readonly Matrix<double> covariance, axes, priorPart;
    private readonly IGrouping<object, DwellList>[] kinds;
    private readonly CheckContext context;
    private readonly long seed;
    private readonly Workers workers;

    /// <param name="fit">Of any kinetics without scatter, to lists that all have a <see cref="DwellList.Blur"/>.</param>
    /// <param name="covariance">Of its parameters.</param>
    /// <param name="context">Has the seed and the threads.</param>
    public BlurCorrection(Fit fit, Matrix<double> covariance, CheckContext context)
    {
        (this.fit, this.covariance, this.context, workers) = (fit, covariance, context, context.Workers);
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        axes = eigen.EigenVectors * eigen.D.PointwiseSqrt();
        var precision = Matrix<double>.Build.DenseOfDiagonalArray([.. fit.Model.Parameters.Select(parameter => Math.Pow(parameter.PriorWidth, -2))]);
        priorPart = axes.Transpose() * precision * axes;
        kinds = [.. ((DwellInstrument)fit.Model.Instrument).Lists.GroupBy(BlurredCopier.KindOf)];

        // With one seed for all data, the chance error of the copies would be a bias.
        seed = context.Seed + ((long)DwellsOf(kinds.SelectMany(kind => kind)) << 32);
    }

    public Correction Run()
    {
        double miss = double.NaN;
        var place = Vector<double>.Build.Dense(axes.ColumnCount);
        for (int round = 0; round < MostRounds; round++)
        {
            BlurredCopier[] copiers = workers.Map(kinds.Length, kind => BlurredCopier.For(
                [.. kinds[kind]], fit.Model.Kinetics.Nodes, ChainAt(place, kinds[kind].First()), new(seed, -1 - kind)));
            (Vector<double> shift, double variance) = MeanShift(copiers, place, Copies, stream: 0);
            Matrix<double> inverse = Slopes(copiers, place, variance).Inverse();
            Vector<double> step = inverse * shift;
            miss = shift.AbsoluteMaximum() / Math.Sqrt(variance);
            if (!step.ForAll(double.IsFinite))
            {
                break;
            }

            double length = (axes * step).AbsoluteMaximum();
            place -= step * Math.Min(1, LongestStep / length);
            if (length <= LongestStep && miss < Settled)
            {
                Matrix<double> spread = axes * inverse;
                return new(PositionAt(place), (1 + (variance / Copies)) * spread.TransposeAndMultiply(spread), Check(miss, passed: true));
            }
        }

        return new(fit.Posterior.Position, covariance, Check(miss, passed: false));
    }

    private static double DwellsOf(IEnumerable<DwellList> lists) => lists.Sum(list => list.GroupedDwellCount);

    private ModelCheck Check(double miss, bool passed) => context.Row(CheckName, CheckSubject.Kinetics, curve: null, passed ? "" : Advice) with
    {
        Quantity = "Distance of the fit from fits to filtered copies, in standard errors",
        Measured = miss,
        Tolerance = Settled,
        PValue = Math.Min(1, axes.ColumnCount * 2 * Normal.CDF(0, 1, -miss * Math.Sqrt(Copies))),
        Passed = passed,
    };

    private double[] PositionAt(Vector<double> place) => [.. Vector<double>.Build.Dense(fit.Posterior.Position) + (axes * place)];

    private Chain ChainAt(Vector<double> place, DwellList list) => Chain.Of(fit.Model.Kinetics, fit.Model.Kinetics.Steps(list.Variables), PositionAt(place));

    /// <summary>How the shift changes with the place, by central differences.</summary>
    private Matrix<double> Slopes(BlurredCopier[] copiers, Vector<double> place, double variance)
    {
        var slopes = Matrix<double>.Build.DenseIdentity(place.Count);
        for (int axis = 0; axis < place.Count; axis++)
        {
            Vector<double> unit = slopes.Column(axis);
            double side = Math.Min(SideErrors * Math.Sqrt(variance), LongestStep / axes.Column(axis).AbsoluteMaximum());
            Vector<double> above = MeanShift(copiers, place + (side * unit), SideCopies, (2 * axis) + 1).Shift;
            Vector<double> below = MeanShift(copiers, place - (side * unit), SideCopies, (2 * axis) + 2).Shift;
            double precision = 2 * SideCopies * side * side / variance, trust = precision / (precision + Math.Pow(SlopeDoubt, -2));
            slopes.SetColumn(axis, (trust * (above - below) / (2 * side)) + ((1 - trust) * unit));
        }

        return slopes;
    }

    /// <summary>
    /// How far a fit to copies that are simulated at a place would lie from the fit to the lists, by one step of Newton's method.
    /// The variance is that of one copy's shift: the lists' dwells over its own.
    /// </summary>
    private (Vector<double> Shift, double Variance) MeanShift(BlurredCopier[] copiers, Vector<double> place, int count, int stream)
    {
        Vector<double> slope = -SlopeOf(fit.Posterior);
        double variance = 0, total = kinds.Sum(DwellsOf);
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            Chain chain = ChainAt(place, kinds[kind].First());
            long first = (((long)stream * kinds.Length) + kind) * Copies;
            DwellList[] copies = [.. workers.Map(count, copy => copiers[kind].Copy(chain, new(seed, first + copy))).Where(copy => copy.GroupCount > 0)];
            double own = DwellsOf(kinds[kind]), scale = own / DwellsOf(copies);
            slope += scale * SlopeOf(copies);
            variance += count * scale * own / total;
        }

        return (axes.TransposeThisAndMultiply(slope) + (priorPart * place), variance);
    }

    /// <summary>Of ln L at the fit; NaN if there are no dwells.</summary>
    private Vector<double> SlopeOf(DwellList[] copies) => copies.Length == 0
        ? Vector<double>.Build.Dense(axes.RowCount, double.NaN)
        : SlopeOf(new Posterior(new(fit.Model.Kinetics, new DwellInstrument(copies, fit.Model.Instrument.LevelCount)), [], fit.Posterior.Position, workers));

    private Vector<double> SlopeOf(Posterior posterior) =>
        Vector<double>.Build.Dense(axes.RowCount, p => posterior.ChainSlopes.Sum(slopes => slopes?[p] ?? double.NaN));
}
