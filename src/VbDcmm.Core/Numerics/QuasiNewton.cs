using System.Numerics;
using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>An objective's value and gradient at one place, with a rough inverse of its curvature there.</summary>
internal interface IAscentPoint
{
    double[] Position { get; }

    /// <summary>Not finite where the objective cannot be computed.</summary>
    double Value { get; }

    double[] Gradient { get; }

    /// <summary>The rough inverse curvature times a vector.</summary>
    double[] Precondition(double[] vector);

    /// <summary>The largest multiple of a direction that is worth trying.</summary>
    double LongestStep(double[] direction);
}

/// <summary>
/// Ascent by preconditioned L-BFGS (Nocedal and Wright, 2006, chapter 7), one step at a time, so that starts can be raced.
/// MathNet's has no preconditioner, without which a thousand per-molecule parameters take hundreds of passes.
/// </summary>
internal sealed class QuasiNewton<TPoint>(Func<double[], TPoint> evaluate, TPoint start) where TPoint : IAscentPoint
{
    private const int Memory = 24, MostBacktracks = 8;
    private const double SufficientGain = 1e-4;

    // A slope that keeps this share of its size through a step shows that the step was too short.
    private const double FlatCurvature = 0.9;

    private readonly List<(double[] Step, double[] Change, double Product)> history = [];
    private double stretch = 1;

    public TPoint Current { get; private set; } = start;

    /// <summary>What the last step gained, or expected to gain if that was more.</summary>
    public double Gain { get; private set; } = double.PositiveInfinity;

    public int Evaluations { get; private set; }

    /// <param name="noise">The rounding error of the objective. Within it, only slopes are believed.</param>
    public void Step(double noise)
    {
        double[] direction = Direction();
        double slope = Dot(direction, Current.Gradient);
        double length = Math.Min(stretch, Current.LongestStep(direction));
        for (int attempt = 0; attempt < MostBacktracks && slope > 0; attempt++)
        {
            double[] position = [.. Current.Position];
            AddScaled(position, direction, length);
            TPoint next = evaluate(position);
            Evaluations++;
            double gain = next.Value - Current.Value;
            double nextSlope = double.IsFinite(gain) ? Dot(direction, next.Gradient) : double.NaN;
            if (Math.Abs(gain) < noise)
            {
                gain = length * (slope + nextSlope) / 2;
            }

            if (gain > SufficientGain * length * slope && double.IsFinite(nextSlope))
            {
                Accept(next, wasShort: nextSlope > FlatCurvature * slope);
                Gain = Math.Max(gain, slope / 2);
                return;
            }

            double parabolaTop = slope * length / (2 * ((slope * length) - gain));
            length *= double.IsFinite(parabolaTop) ? Math.Clamp(parabolaTop, 0.1, 0.5) : 0.1;
        }

        // A failure with no history to blame is the top, as far as the arithmetic can tell.
        Gain = history.Count > 0 ? Gain : 0;
        history.Clear();
        stretch = 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double[] a, double[] b)
    {
        Vector<double> sums = Vector<double>.Zero;
        int index = 0;
        for (; index + Vector<double>.Count <= a.Length; index += Vector<double>.Count)
        {
            sums += new Vector<double>(a, index) * new Vector<double>(b, index);
        }

        double sum = Vector.Sum(sums);
        for (; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddScaled(double[] target, double[] addend, double factor)
    {
        for (int index = 0; index < target.Length; index++)
        {
            target[index] += factor * addend[index];
        }
    }

    private void Accept(TPoint next, bool wasShort)
    {
        double[] step = [.. next.Position];
        double[] change = [.. Current.Gradient];
        AddScaled(step, Current.Position, -1);
        AddScaled(change, next.Gradient, -1);
        double product = Dot(step, change);
        bool curved = product > 1e-3 * Dot(step, Current.Gradient);
        if (curved)
        {
            history.Add((step, change, product));
            history.RemoveRange(0, Math.Max(0, history.Count - Memory));
        }

        stretch = wasShort && !curved ? 3 * stretch : 1;
        Current = next;
    }

    /// <summary>The two-loop recursion.</summary>
    private double[] Direction()
    {
        double[] vector = [.. Current.Gradient];
        double[] weights = new double[history.Count];
        for (int index = history.Count - 1; index >= 0; index--)
        {
            weights[index] = Dot(history[index].Step, vector) / history[index].Product;
            AddScaled(vector, history[index].Change, -weights[index]);
        }

        vector = Current.Precondition(vector);
        for (int index = 0; index < history.Count; index++)
        {
            double correction = Dot(history[index].Change, vector) / history[index].Product;
            AddScaled(vector, history[index].Step, weights[index] - correction);
        }

        return vector;
    }
}
