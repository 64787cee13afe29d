using VbDcmm.Traces;

namespace VbDcmm.Checks;

/// <summary>The half of a model that a check concerns.</summary>
internal enum CheckSubject
{
    /// <summary>The levels and the noise. A misfit here can imitate hidden states.</summary>
    Signal,

    /// <summary>The rates and the states.</summary>
    Kinetics,
}

/// <summary>One feature of the data, against the same feature of copies that were simulated from the fit.</summary>
public sealed record ModelCheck : IAnalysisResult
{
    internal ModelCheck()
    {
    }

    /// <summary>The name of what was fitted.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its condition.</summary>
    public string? Condition { get; internal init; }

    /// <summary>The feature that is compared.</summary>
    public string Check { get; internal init; } = "";

    /// <summary>The number that Measured and Expected give. Of a curve, it is the point that fits worst.</summary>
    public string Quantity { get; internal init; } = "";

    /// <summary>Its value in the data.</summary>
    public double Measured { get; internal init; }

    /// <summary>Its mean value in the copies.</summary>
    public double Expected { get; internal init; }

    /// <summary>The largest difference between the two that still counts as small.</summary>
    public double Tolerance { get; internal init; }

    /// <summary>The chance of such a difference, anywhere on the curve, if the model is right.</summary>
    public double PValue { get; internal init; }

    /// <summary>False only if the difference is both significant (PValue under 0.01) and larger than Tolerance.</summary>
    public bool Passed { get; internal init; }

    /// <summary>What to try if the check failed; otherwise empty.</summary>
    public string Advice { get; internal init; } = "";

    ValueList<string> IAnalysisResult.Warnings => Passed ? ValueList<string>.Empty : new([$"The check '{Check}' failed. {Advice}"]);

    internal CheckSubject Subject { get; init; }

    /// <summary>Whether the levels or the noise fit so badly that this alone could have made hidden states.</summary>
    internal bool MayImitateDisorder => !Passed && Subject == CheckSubject.Signal;

    /// <summary>What a figure draws; null if the check is of single numbers.</summary>
    internal CheckCurve? Curve { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"{Check}: {(Passed ? "passed" : "failed")}";
}
