using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>What one condition measures by itself: the rate between two nodes, or the share of the time on a level.</summary>
/// <param name="Variables">The condition's.</param>
/// <param name="From">The node that is left, or the level; from 0.</param>
/// <param name="To">The node that is entered; null for a level.</param>
/// <param name="Estimate">With its 95% limits.</param>
internal sealed record ConditionPoint(VariableSet Variables, int From, int? To, Bounded Estimate);

/// <summary>Fits a scheme again without its laws: each condition has its own rates. These are the points that a law should pass through.</summary>
internal sealed class ConditionPoints
{
    /// <summary>The work grows with the square of the conditions, and more points than this could not be told apart.</summary>
    public const int MostConditions = 60;

    // A point whose logarithm has a larger standard error says nothing.
    private const double LargestError = 1;

    // The step in a parameter by which slopes are found.
    private const double Step = 1e-5;

    private readonly Fit fit;
    private readonly Matrix<double> covariance;
    private readonly Posterior apart;
    private readonly double[] corrected;

    private ConditionPoints(Fit fit, Matrix<double> covariance, Posterior apart, double[] corrected) =>
        (this.fit, this.covariance, this.apart, this.corrected) = (fit, covariance, apart, corrected);

    /// <summary>None unless some rate differs between the conditions. The points take the same correction as the laws.</summary>
    public static ConditionPoint[] Of(Fit lawful, Correction? correction, SchemeKinetics kinetics, SchemeSettings settings)
    {
        KineticScheme scheme = kinetics.Scheme;
        VariableSet[] conditions = [.. lawful.Model.Instrument.Recordings.Select(recording => recording.Variables).Distinct()];
        if (conditions.Length > MostConditions || FactorsOf(scheme, conditions) is not { } factors)
        {
            return [];
        }

        var own = new ConditionKinetics(kinetics, conditions, factors);
        var model = new Model(settings.InPatch(own), lawful.Model.Instrument);
        Fit fit = new Climb(model, lawful.Estimate, settings.Workers).Finish(SchemeFitter.Tolerance, settings.MaxIterations);
        double Shift(int p) => correction is not null && p < lawful.Model.KineticCount ? correction.Position[p] - lawful.Posterior.Position[p] : 0;
        var points = new ConditionPoints(
            fit,
            new Curvature(fit, settings.Workers, central: false).Covariance,
            fit.Apart(settings.Workers),
            [.. fit.KineticValues.Select((value, p) => value + Shift(p))]);
        (int From, int To)[] freed = [.. scheme.Arrows.Where((_, step) => factors[step] is not null).Select(step => (step.From, step.To)).Distinct()];
        return [.. conditions.SelectMany(condition => points.Under(condition, own, freed, scheme)).OfType<ConditionPoint>()];
    }

    /// <summary>
    /// Steps with one law get one factor. One condition seldom shows all the steps within a level, so where there are any, the
    /// rates that no variable changes stay shared. Null if no variable changes any.
    /// </summary>
    private static string?[]? FactorsOf(KineticScheme scheme, VariableSet[] conditions)
    {
        bool Varies(SchemeStep step) => step.Terms.Any(term => conditions.DistinctBy(term.At).Count() > 1);
        return scheme.Arrows.Any(Varies)
            ? Array.ConvertAll(scheme.Arrows, step => Varies(step) || scheme.NodeCount == scheme.LevelCount ? step.Law : null)
            : null;
    }

    private IEnumerable<ConditionPoint?> Under(VariableSet condition, ConditionKinetics kinetics, (int From, int To)[] freed, KineticScheme scheme)
    {
        IReadOnlyList<Step> steps = kinetics.Steps(condition);
        double[] Generator(double[] values) => Chain.Of(kinetics, steps, values).Generator;
        foreach ((int from, int to) in freed)
        {
            yield return Point(condition, from, to, values => Generator(values)[(from * scheme.NodeCount) + to]);
        }

        for (int level = 0; level < scheme.LevelCount && scheme.IsConnected; level++)
        {
            yield return Point(condition, level, to: null, values => scheme.LevelShares(Generator(values))[level]);
        }
    }

    /// <summary>By the delta method. With enough recordings, the limits also allow for how the condition's own differ.</summary>
    private ConditionPoint? Point(VariableSet condition, int from, int? to, Func<double[], double> valueAt)
    {
        QuantityKind kind = to is null ? QuantityKind.Occupancy : QuantityKind.Transition;
        double centre = Quantity.Unbounded(kind, valueAt(corrected));
        var slopes = Vector<double>.Build.Dense(covariance.RowCount);
        for (int p = 0; p < fit.Model.KineticCount; p++)
        {
            double[] moved = [.. corrected];
            moved[p] += Step;
            slopes[p] = (Quantity.Unbounded(kind, valueAt(moved)) - centre) / Step;
        }

        Vector<double> pull = covariance * slopes;
        var quantity = Quantity.WithError(new(kind, from), centre, Math.Sqrt(pull * slopes));
        if (!(quantity.Error < LargestError))
        {
            return null;
        }

        IReadOnlyList<Recording> recordings = fit.Model.Instrument.Recordings;
        int[] own = [.. Enumerable.Range(0, recordings.Count).Where(recording => recordings[recording].Variables.Equals(condition))];
        if (own.Length < Bootstrap.FewestMolecules)
        {
            return new(condition, from, to, quantity.Estimate);
        }

        double[] influences = Array.ConvertAll(own, recording => apart.ScoreOf(recording).Zip(pull, (score, weight) => score * weight).Sum());
        double mean = influences.Average();
        quantity = quantity with { Influences = Array.ConvertAll(influences, influence => (float)(influence - mean)) };
        var sampling = new Sampling([.. own.Select(recording => ((string?)null, recordings[recording].Duration))]);
        return new(condition, from, to, quantity.Within(sampling.Reach(quantity)));
    }
}
