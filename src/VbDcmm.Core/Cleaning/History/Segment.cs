namespace VbDcmm.Cleaning;

/// <summary>One number for each channel.</summary>
internal readonly record struct Counts(double Donor, double Acceptor)
{
    public double Total => Donor + Acceptor;

    public static Counts operator -(Counts a, Counts b) => new(a.Donor - b.Donor, a.Acceptor - b.Acceptor);
}

/// <summary>A stretch in which neither channel steps.</summary>
/// <param name="Start">Its first frame.</param>
/// <param name="End">The frame after its last.</param>
/// <param name="Count">The frames of it that are present.</param>
/// <param name="Mean">Over those.</param>
/// <param name="Variance">Of one frame.</param>
internal sealed record Segment(int Start, int End, int Count, Counts Mean, Counts Variance)
{
    /// <summary>The standard error of the mean of donor plus acceptor.</summary>
    public double Error => Math.Sqrt(Variance.Total / Count);
}
