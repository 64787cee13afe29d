using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Markov;

namespace VbDcmm.Search.Schemes;

/// <summary>
/// Looks for a higher top of the posterior than a fit's own. Other tops, where nodes have changed roles, mostly lie along the
/// directions that the data determine least, so it climbs again from one prior width away along those.
/// </summary>
internal static class TopHopper
{
    private const int MostAxes = 4;

    // A climb that comes this near the old top, in ln(rate), is on its way back there.
    private const double Near = 1;

    // A climb is given up when this many more steps at its present pace would not reach the old top.
    private const int Patience = 30;

    // In nats: a gain that shows a new top, and not a better finish of the old one.
    private const double LeastGain = 0.5;

    /// <param name="fit">At a top.</param>
    /// <param name="curvature">There.</param>
    /// <param name="free">How many of the first parameters are moved.</param>
    /// <param name="settings">The threads, and the cap on passes.</param>
    public static Climb? Higher(Fit fit, Curvature curvature, int free, SchemeSettings settings)
    {
        // Two rates have one top.
        int axisCount = fit.StopReason == StopReason.Converged ? Math.Min(MostAxes, free - 2) : 0;
        if (axisCount <= 0)
        {
            return null;
        }

        double[] top = fit.Posterior.Position[..free];
        double goal = fit.Posterior.Value + LeastGain;
        Matrix<double> axes = curvature.Covariance.SubMatrix(0, free, 0, free).Evd(Symmetricity.Symmetric).EigenVectors;
        for (int hop = 0; hop < 2 * axisCount; hop++)
        {
            Vector<double> step = axes.Column(free - 1 - (hop / 2)) * (hop % 2 == 0 ? -StateKinetics.RateWidth : StateKinetics.RateWidth);
            Estimate start = Enumerable.Range(0, free)
                .Aggregate(fit.Estimate, (moved, p) => moved.With(fit.Model.Parameters[p].Name, top[p] + step[p]));
            var climb = new Climb(fit.Model, start, settings.Workers);
            while (climb.Value < goal && climb.Value + (Patience * climb.Pace) > goal && climb.Pace > SchemeFitter.RoughTolerance
                && climb.Passes < settings.MaxIterations
                && MathNet.Numerics.Distance.Euclidean(climb.Current.Position[..free], top) > Near)
            {
                climb.Run(SchemeFitter.RoughTolerance, climb.Passes + 1);
            }

            if (climb.Value >= goal)
            {
                return climb;
            }
        }

        return null;
    }
}
