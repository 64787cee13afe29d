namespace VbDcmm.Figures.Pooling;

/// <summary>95% score intervals, for error bars and bands.</summary>
internal static class Intervals
{
    private const double Z = 1.959964;

    /// <summary>Wilson's, for a share of this many independent trials.</summary>
    public static (double Lower, double Upper) OfShare(double share, double trials)
    {
        double pull = Z * Z / trials;
        double half = Math.Sqrt((pull * share * (1 - share)) + (pull * pull / 4));
        return ((share + (pull / 2) - half) / (1 + pull), (share + (pull / 2) + half) / (1 + pull));
    }

    /// <summary>For the mean of a Poisson count.</summary>
    public static (double Lower, double Upper) OfCount(double count)
    {
        double root = Math.Sqrt(count + (Z * Z / 4));
        return (Math.Pow(root - (Z / 2), 2), Math.Pow(root + (Z / 2), 2));
    }
}
