namespace VbDcmm.Paper.Landscapes;

/// <summary>The switches between two basins, both ways. Forward is From to To.</summary>
public sealed record LandscapePath
{
    internal LandscapePath(string? condition, int from, int to, string unit)
    {
        Condition = condition;
        From = from;
        To = to;
        Unit = unit;
    }

    /// <summary>The traces' condition.</summary>
    public string? Condition { get; }

    /// <summary>The lower-numbered basin.</summary>
    public int From { get; }

    /// <summary>The higher-numbered basin.</summary>
    public int To { get; }

    /// <summary>The switches from From to To.</summary>
    public int ForwardCount { get; internal init; }

    /// <summary>The switches from To to From.</summary>
    public int BackwardCount { get; internal init; }

    /// <summary>The switch rate from From to To: the expected switches, which include some too brief to decode, over the time spent in From.</summary>
    public double ForwardRate { get; internal init; }

    /// <summary>The switch rate from To to From.</summary>
    public double BackwardRate { get; internal init; }

    /// <summary>-ln ForwardRate: the barrier seen from From, in kT, up to one constant that all barriers share. Null if never crossed.</summary>
    public double? ForwardBarrier => Barrier(ForwardRate);

    /// <summary>-ln BackwardRate: the barrier seen from To.</summary>
    public double? BackwardBarrier => Barrier(BackwardRate);

    /// <summary>The chance of counts at least this unequal if both ways are as likely: a two-sided binomial test.</summary>
    public double PValue { get; internal init; }

    /// <summary>False if PValue is under 0.05 over the number of paths. True means only that no imbalance was shown.</summary>
    public bool Reversible { get; internal init; }

    /// <summary>
    /// Whether the path lies on a cycle. If not, its counts can differ only through where traces begin and end, so they cannot show a steady drive.
    /// </summary>
    public bool InCycle { get; internal init; }

    /// <summary>The rates' unit.</summary>
    public string Unit { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Path {From}-{To}");

    private static double? Barrier(double rate) => rate > 0 ? 0 - Math.Log(rate) : null;
}
