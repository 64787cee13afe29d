namespace VbDcmm.Search.Schemes;

/// <summary>One parameter of a fitted scheme, with its 95% interval.</summary>
public sealed record SchemeParameter
{
    internal SchemeParameter(string name) => Name = name;

    /// <summary>The parameter's name in the scheme's steps.</summary>
    public string Name { get; }

    /// <summary>The most probable value. A rate is in the fit's Unit, divided by the units of the variables that multiply it.</summary>
    public double Value { get; internal init; }

    /// <summary>The lower 95% limit. If the parameter is not determined: 0, or minus infinity for one within exp.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper 95% limit. Infinity if the data set none.</summary>
    public double Upper { get; internal init; }

    /// <summary>False if the data leave it open. Its Value then comes from the prior, and is not to be quoted.</summary>
    public bool Determined { get; internal init; }

    /// <summary>Whether the data can do without it. It is then not determined, but Upper holds.</summary>
    public bool IsUpperLimit { get; internal init; }

    /// <summary>Whether its value was given, or follows from given ones, and was not fitted.</summary>
    public bool Fixed { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() =>
        Determined ? FormattableString.Invariant($"{Name} = {Value:G4}")
        : IsUpperLimit ? FormattableString.Invariant($"{Name} < {Upper:G2}")
        : $"{Name} undetermined";
}
