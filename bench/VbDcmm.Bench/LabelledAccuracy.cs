using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Cleaning;
using VbDcmm.Tests.Cleaning;

namespace VbDcmm.Bench;

/// <summary>The frames and the spots that cleaning keeps, against those that people kept. It also fits the weights of the score.</summary>
internal sealed class LabelledAccuracy : IBenchmark
{
    private const double AdvisedScore = 0.2;

    public void Run(Workloads work)
    {
        LabelledSet Read(string name) => LabelledSet.Read(Path.Combine(work.Shared, $"data/raw/labelled/cond_{name}.json.zip"));
        double[][] overlaps = [.. Enumerable.Range(1, 5).Select(set => Read($"{set}_framelevel_train").Overlaps().ToArray())];
        Console.WriteLine($"  overlap of frames: {Join(overlaps.Select(set => set.Average()))}; all {overlaps.SelectMany(set => set).Average():F3}");

        LabelledSet[] sets = [.. Enumerable.Range(1, 3).Select(set => Read($"{set}_train"))];
        (SpotScore Score, bool Kept)[][] spots = [.. sets.Select(set => set.Scores().Zip(set.Kept).ToArray())];
        for (int left = 0; left < sets.Length; left++)
        {
            double[] weights = Fit(spots.Where((_, set) => set != left).SelectMany(set => set));
            int Passing(bool kept) => spots[left].Count(spot => spot.Kept == kept && spot.Score.Value >= AdvisedScore);
            double area = sets[left].AreaUnderCurve(spots[left].Select(spot => spot.Score.ValueWith(weights)));
            Console.WriteLine($"  set {left + 1}, left out of the fit: area {area:F3}"
                + $"; at {AdvisedScore}, {Passing(true)} of {spots[left].Count(spot => spot.Kept)} kept spots pass,"
                + $" and {Passing(false)} of {spots[left].Count(spot => !spot.Kept)} rejected ones");
        }

        Console.WriteLine($"  weights from all three: {Join(Fit(spots.SelectMany(set => set)))}; in use: {Join(SpotScore.Weights)}");
    }

    private static string Join(IEnumerable<double> values) => string.Join(", ", values.Select(value => $"{value:F2}"));

    /// <summary>Logistic regression, by Newton's method.</summary>
    private static double[] Fit(IEnumerable<(SpotScore Score, bool Kept)> all)
    {
        (SpotScore Score, bool Kept)[] spots = [.. all.Where(spot => spot.Score.IsUsable)];
        Matrix<double> terms = CreateMatrix.DenseOfRowArrays(spots.Select(spot => spot.Score.Terms));
        Vector<double> kept = CreateVector.DenseOfEnumerable(spots.Select(spot => spot.Kept ? 1.0 : 0));
        Vector<double> weights = CreateVector.Dense<double>(terms.ColumnCount);
        for (int step = 0; step < 20; step++)
        {
            Vector<double> chance = (terms * weights).Map(odds => 1 / (1 + Math.Exp(-odds)));
            Matrix<double> curvature = terms.TransposeThisAndMultiply(terms.MapIndexed((row, _, term) => term * chance[row] * (1 - chance[row])));
            weights += curvature.Solve(terms.TransposeThisAndMultiply(kept - chance));
        }

        return [.. weights];
    }
}
