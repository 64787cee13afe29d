namespace VbDcmm.Numerics;

/// <summary>An objective's value and gradient at one place, with a rough inverse of its curvature there.</summary>
internal interface IAscentPoint
{
    double[] Position { get; }

    /// <summary>Not finite where the objective cannot be computed.</summary>
    double Value { get; }

    double[] Gradient { get; }

    /// <summary>The rough curvature in each unknown by itself.</summary>
    double[] Information { get; }

    /// <summary>The rough inverse curvature times a vector.</summary>
    double[] Precondition(double[] vector);

    /// <summary>The largest multiple of a direction that is worth trying.</summary>
    double LongestStep(double[] direction);
}

/// <summary>
/// Ascent by preconditioned L-BFGS, one step at a time, so that starts can be raced.
/// MathNet's has no preconditioner, without which a thousand per-molecule parameters take hundreds of passes.
/// </summary>
internal sealed class QuasiNewton<TPoint>(Func<double[], TPoint> evaluate, TPoint start) where TPoint : IAscentPoint
{
    private const int MostBacktracks = 8;
    private const double SufficientGain = 1e-4;

    // A step is taken to show at least this share of the curvature that was expected (Powell, 1978), lest the next go much too far.
    private const double LeastCurvature = 0.2;

    private readonly InverseCurvature curvature = new();

    public TPoint Current { get; private set; } = start;

    /// <summary>What the last step gained, or expected to gain if that was more.</summary>
    public double Gain { get; private set; } = double.PositiveInfinity;

    public int Evaluations { get; private set; }

    /// <param name="noise">The rounding error of the objective. Within it, only slopes are believed.</param>
    public void Step(double noise)
    {
        bool hadHistory = !curvature.IsEmpty;
        (double[] direction, double slope, double length) = Aim();
        for (int attempt = 0; attempt < MostBacktracks && slope > 0; attempt++)
        {
            double[] position = [.. Current.Position];
            DoubleRows.AddScaled(position, direction, length);
            TPoint next = evaluate(position);
            Evaluations++;
            double gain = next.Value - Current.Value;
            double nextSlope = double.IsFinite(gain) ? DoubleRows.Dot(direction, next.Gradient) : double.NaN;
            if (Math.Abs(gain) < noise)
            {
                gain = length * (slope + nextSlope) / 2;
            }

            if (gain > SufficientGain * length * slope && double.IsFinite(nextSlope))
            {
                Accept(next, length, keptSlope: nextSlope / slope);
                Gain = Math.Max(gain, slope / 2);
                return;
            }

            // A step that passed the top shows the curvature on the way, so the next try may take a better direction.
            if (attempt == 0 && nextSlope < 0)
            {
                curvature.Add(StepTo(next), FallTo(next), Current);
                (direction, slope, length) = Aim();
                continue;
            }

            double parabolaTop = slope * length / (2 * ((slope * length) - gain));
            length *= double.IsFinite(parabolaTop) ? Math.Clamp(parabolaTop, 0.1, 0.5) : 0.1;
        }

        // A failure with no history to blame is the top, as far as the arithmetic can tell.
        Gain = hadHistory ? Gain : 0;
        curvature.Clear();
    }

    private (double[] Direction, double Slope, double Length) Aim()
    {
        double[] direction = curvature.Direction(Current);
        return (direction, DoubleRows.Dot(direction, Current.Gradient), Math.Min(1, Current.LongestStep(direction)));
    }

    private double[] StepTo(TPoint next) => DoubleRows.Difference(next.Position, Current.Position);

    private double[] FallTo(TPoint next) => DoubleRows.Difference(Current.Gradient, next.Gradient);

    private void Accept(TPoint next, double length, double keptSlope)
    {
        // The gradient was expected to fall by its own size times the length.
        double[] fall = FallTo(next);
        double curvatureShare = (1 - keptSlope) / length;
        if (curvatureShare < LeastCurvature)
        {
            double expectedPart = (LeastCurvature - curvatureShare) / (1 - curvatureShare);
            DoubleRows.AddScaled(fall, fall, -expectedPart);
            DoubleRows.AddScaled(fall, Current.Gradient, expectedPart * length);
        }

        curvature.Add(StepTo(next), fall, next);
        Current = next;
    }
}
