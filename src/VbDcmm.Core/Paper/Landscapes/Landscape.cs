using VbDcmm.Traces;

namespace VbDcmm.Paper.Landscapes;

/// <summary>The hidden states that one condition's molecules share (basins), and the paths between them.</summary>
public sealed record Landscape : IAnalysisResult
{
    internal Landscape(string? condition) => Condition = condition;

    /// <summary>The traces' condition.</summary>
    public string? Condition { get; }

    /// <summary>False where the data show no clear landscape. There are then no basins, and Warnings says why.</summary>
    public bool Clear => Basins.Count > 0;

    /// <summary>The number of basins.</summary>
    public int BasinCount => Basins.Count;

    /// <summary>The number of paths.</summary>
    public int PathCount => Paths.Count;

    /// <summary>The basin that every path touches, where there are two paths or more and one does.</summary>
    public int? Hub => Paths.Count < 2 ? null : Basins.FirstOrDefault(basin => basin.PathCount == Paths.Count)?.Basin;

    /// <summary>False if any path is taken significantly more often one way; null with no paths.</summary>
    public bool? Reversible => Paths.Count == 0 ? null : Paths.All(path => path.Reversible);

    /// <summary>The basins. Those made from arrows are numbered from the slowest.</summary>
    public ValueList<LandscapeBasin> Basins { get; internal init; } = new([], "basins");

    /// <summary>The paths, each listed once, from its lower-numbered basin.</summary>
    public ValueList<LandscapePath> Paths { get; internal init; } = new([], "paths");

    /// <summary>The traces whose time went into the occupancies and switch rates.</summary>
    public int TraceCount { get; internal init; }

    /// <summary>The decoded switches that lie on no path.</summary>
    public int StraySwitchCount { get; internal init; }

    /// <summary>The clustering that it was made from; null for the landscape of an ensemble.</summary>
    public ArrowClustering? Clustering { get; internal init; }

    /// <summary>What is doubtful about the landscape, or why there is none.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    string IAnalysisResult.Name => Condition ?? "Landscape";

    /// <inheritdoc/>
    public override string ToString() => Clear ? FormattableString.Invariant($"{Basins}, {Paths}") : "No clear landscape";
}
