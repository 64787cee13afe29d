using MathNet.Numerics;
using VbDcmm.Kinetics;

namespace VbDcmm.Instruments.Frames;

/// <summary>Single samples that have nothing to do with the level. Every kind of noise has a share of them.</summary>
internal static class Outliers
{
    /// <summary>The log odds of an outlier: beforehand, from one in thirty to one in two million.</summary>
    public static Parameter Odds { get; } = new("#outliers", -9, 2.5) { Start = -7 };

    public static double Share(double logOdds) => SpecialFunctions.Logistic(logOdds);

    /// <summary>The slope in the log odds of a share, and its known-path information, from the events seen among so many trials.</summary>
    public static (double Slope, double Information) OddsSlope(double share, double events, double trials) =>
        (events - (share * trials), (events + (share * trials)) / 2 * (1 - share));
}
