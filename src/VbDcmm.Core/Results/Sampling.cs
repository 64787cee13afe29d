using MathNet.Numerics.Distributions;

namespace VbDcmm.Results;

/// <summary>The variance of an estimate, and the degrees of freedom that it is known with.</summary>
internal readonly record struct Doubt(double Variance, double Freedom)
{
    /// <summary>That of a rate that is too fast to measure.</summary>
    public static Doubt Endless => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Half the width of the 95% interval.</summary>
    public double Reach => Math.Sqrt(Variance) * StudentT.InvCDF(0, 1, UsedFreedom, 1 - RateInterval.Tail);

    // With more than this, t is normal to four digits, and the library may not find its quantile.
    private double UsedFreedom => Freedom > 1e4 ? double.PositiveInfinity : Freedom;

    /// <summary>That of a sum or difference of two independent estimates, by Welch and Satterthwaite.</summary>
    public static Doubt operator +(Doubt a, Doubt b) => double.IsInfinity(a.Variance + b.Variance) ? Endless : new(
        a.Variance + b.Variance, Math.Pow(a.Variance + b.Variance, 2) / ((a.Variance * a.Variance / a.Freedom) + (b.Variance * b.Variance / b.Freedom)));

    public double PValue(double difference) => 2 * StudentT.CDF(0, 1, UsedFreedom, -Math.Abs(difference) / Math.Sqrt(Variance));
}

/// <summary>
/// The independent units of one condition: its replicates if it has several, and else its molecules. An error comes from how the
/// units' influences scatter, with Bell and McCaffrey's (2002) correction and degrees of freedom for few units of unequal size.
/// </summary>
internal sealed class Sampling
{
    private readonly int[][] units;
    private readonly double[] shares;
    private readonly double freedom;

    /// <param name="molecules">Each one's replicate and its frames or its duration, in the order of the influences.</param>
    public Sampling(IReadOnlyList<(string? Replicate, double Size)> molecules)
    {
        int[][] replicates = [.. Enumerable.Range(0, molecules.Count).GroupBy(index => molecules[index].Replicate).Select(group => group.ToArray())];
        Source = replicates.Length > 1 ? ErrorSource.Replicates : molecules.Count > 1 ? ErrorSource.Molecules : ErrorSource.Events;
        units = Source == ErrorSource.Replicates ? replicates : [.. Enumerable.Range(0, molecules.Count).Select(index => new[] { index })];
        double total = molecules.Select(molecule => molecule.Size).Order().Sum();
        shares = Array.ConvertAll(units, unit => unit.Sum(index => molecules[index].Size) / total);
        double[] terms = [.. shares.Order().Select(share => share * share / (1 - share))];
        freedom = 1 / (shares.Order().Sum(share => share * share) + Math.Pow(terms.Sum(), 2) - terms.Sum(term => term * term));
    }

    public ErrorSource Source { get; }

    public int UnitCount => units.Length;

    /// <summary>Half the width of a 95% interval, on the quantity's unbounded scale: the wider of the model's own and the units'.</summary>
    public double Reach(Quantity quantity) => Math.Max(RateInterval.Deviations * quantity.Error, new Doubt(ScatterOf(quantity), freedom).Reach);

    /// <summary>On the quantity's unbounded scale.</summary>
    public Doubt Of(Quantity quantity)
    {
        double ofModel = quantity.Error * quantity.Error;
        if (Source == ErrorSource.Events)
        {
            return new(ofModel, double.PositiveInfinity);
        }

        double ofUnits = ScatterOf(quantity);

        // Scatter cannot show events that no unit had, so the model's error is a floor. A t test on a few replicates already
        // allows for their agreeing by chance, and with a floor as well would hardly ever find a difference.
        bool floored = Source == ErrorSource.Molecules || !quantity.IsDetermined || ofUnits == 0;
        if (!floored || ofUnits >= ofModel)
        {
            return new(ofUnits, freedom);
        }

        // The model's error is known exactly, so it needs no t unless the units' own interval is the wider.
        return new(ofModel, new Doubt(ofUnits, freedom).Reach > RateInterval.Deviations * quantity.Error ? freedom : double.PositiveInfinity);
    }

    private double ScatterOf(Quantity quantity)
    {
        // Sums are sorted, so that the order of the input cannot matter.
        double Influence(int[] unit) => unit.Select(index => (double)quantity.Influences[index]).Order().Sum();
        return units.Select((unit, index) => Math.Pow(Influence(unit), 2) / (1 - shares[index])).Order().Sum();
    }
}
