using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// What the last steps of a climb have shown of the inverse curvature: L-BFGS (Nocedal and Wright, 2006, chapter 7) on top of a
/// point's own preconditioner. That is too cautious by a factor that differs for each unknown, so the steps also scale it.
/// </summary>
internal sealed class InverseCurvature
{
    private const int Memory = 24;

    // The scales are taken from this many of the last steps.
    private const int ScaleMemory = 8;

    // Limits on the scale of one unknown, and on that of all.
    private const double LeastScale = 0.5, MostScale = 10, MostCommonScale = 3;

    // So that unknowns which hardly move keep their scale, each counts as having made this much of an even share of a step.
    private const double LeastShare = 0.3;

    // Even an unknown that the data say nothing of has a prior.
    private const double LeastInformation = 0.1;

    private readonly List<Pair> pairs = [];

    public bool IsEmpty => pairs.Count == 0;

    public void Clear() => pairs.Clear();

    /// <param name="step">From one position to another.</param>
    /// <param name="fall">What the gradient fell by. One that shows no curvature is passed over.</param>
    /// <param name="near">A point at either end.</param>
    public void Add(double[] step, double[] fall, IAscentPoint near)
    {
        if (DoubleRows.Dot(step, fall) is > 0 and double product)
        {
            pairs.Add(new(step, fall, product, near.Precondition(fall)));
            pairs.RemoveRange(0, Math.Max(0, pairs.Count - Memory));
        }
    }

    /// <summary>The step to the top, by the two-loop recursion.</summary>
    public double[] Direction(IAscentPoint point)
    {
        double[] vector = [.. point.Gradient];
        double[] weights = new double[pairs.Count];
        for (int index = pairs.Count - 1; index >= 0; index--)
        {
            weights[index] = DoubleRows.Dot(pairs[index].Step, vector) / pairs[index].Product;
            DoubleRows.AddScaled(vector, pairs[index].Fall, -weights[index]);
        }

        vector = IsEmpty ? point.Precondition(vector) : Scaled(point, vector);
        for (int index = 0; index < pairs.Count; index++)
        {
            double correction = DoubleRows.Dot(pairs[index].Fall, vector) / pairs[index].Product;
            DoubleRows.AddScaled(vector, pairs[index].Step, weights[index] - correction);
        }

        return vector;
    }

    /// <summary>The scaled preconditioner times a vector. The common scale makes it right along the last step.</summary>
    private double[] Scaled(IAscentPoint point, double[] vector)
    {
        double[] roots = RootScales(point.Information);
        double[] fall = DoubleRows.Product(roots, pairs[^1].Fall);
        double common = Math.Clamp(pairs[^1].Product / DoubleRows.Dot(fall, point.Precondition(fall)), LeastScale, MostCommonScale);
        double[] result = new double[vector.Length];
        DoubleRows.AddScaled(result, DoubleRows.Product(roots, point.Precondition(DoubleRows.Product(roots, vector))), common);
        return result;
    }

    /// <summary>The root of each unknown's scale, from how far it moved beside how far the preconditioner says that it did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] RootScales(double[] information)
    {
        double[] moved = new double[information.Length], forecast = new double[information.Length];
        for (int age = 1; age <= Math.Min(ScaleMemory, pairs.Count); age++)
        {
            Pair pair = pairs[^age];
            double weight = 1 / pair.Product;
            for (int index = 0; index < moved.Length; index++)
            {
                moved[index] += weight * pair.Step[index] * pair.Step[index];
                forecast[index] += weight * pair.Forecast[index] * pair.Forecast[index];
            }
        }

        double least = LeastShare / moved.Length;
        double[] roots = new double[moved.Length];
        for (int index = 0; index < roots.Length; index++)
        {
            double weight = Math.Max(0, information[index]) + LeastInformation;
            double ratio = Math.Sqrt(((weight * moved[index]) + least) / ((weight * forecast[index]) + least));

            // Steps in different unknowns are entangled, so only the root of the ratio is believed.
            roots[index] = Math.Sqrt(Math.Clamp(Math.Sqrt(ratio), LeastScale, MostScale));
        }

        return roots;
    }

    /// <summary>The forecast is the step that the preconditioner gives for the fall.</summary>
    private sealed record Pair(double[] Step, double[] Fall, double Product, double[] Forecast);
}
