namespace VbDcmm.Kinetics;

/// <summary>A number that a fit may change freely, such as the logarithm of a rate, with its normal prior.</summary>
/// <param name="Name">Distinct within a model. A fit starts from an earlier one's value of the same name.</param>
/// <param name="PriorMean">The prior's mean.</param>
/// <param name="PriorWidth">The prior's standard deviation.</param>
internal sealed record Parameter(string Name, double PriorMean, double PriorWidth)
{
    private const double HeldWidth = 1e-6;

    /// <summary>Where a fit starts if it is told no better.</summary>
    public double Start { get; init; } = PriorMean;

    /// <summary>
    /// Above 0, each molecule has its own value, normal about the shared one. The spread is learned, from an exponential prior
    /// with this mean. No step of the kinetics may hold such a parameter together with another.
    /// </summary>
    public double Scatter { get; init; }

    /// <summary>The largest spread that may be learned.</summary>
    public double MostScatter { get; init; } = double.PositiveInfinity;

    /// <summary>The most that one step of the climb may change it.</summary>
    public double LongestStep { get; init; } = 2;

    public bool IsHeld => PriorWidth <= HeldWidth;

    /// <summary>The same, held at a value in every molecule.</summary>
    public Parameter HeldAt(double value) => new(Name, value, HeldWidth);
}
