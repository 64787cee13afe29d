namespace VbDcmm.Markov;

/// <summary>
/// A level path compressed for the double chain model. A leaf symbol is one step; every later symbol is a pair of
/// earlier ones. The path is its first step followed by <see cref="Sequence"/>.
/// </summary>
internal sealed class PackedPath
{
    public required int LevelCount { get; init; }

    public required int StepCount { get; init; }

    /// <summary>The first step's cell, as in <see cref="PathRuns.Steps"/>.</summary>
    public required int FirstCell { get; init; }

    /// <summary>The cell of each leaf. Only cells that occur have one.</summary>
    public required int[] LeafCells { get; init; }

    /// <summary>The two parts of each symbol; unused for leaves.</summary>
    public required int[] Left { get; init; }

    public required int[] Right { get; init; }

    /// <summary>How often each symbol occurs, inside others included.</summary>
    public required int[] Uses { get; init; }

    /// <summary>The steps that each symbol spans.</summary>
    public required int[] Spans { get; init; }

    public required int[] Sequence { get; init; }

    public int SymbolCount => Uses.Length;

    public int GapCell => LevelCount * LevelCount;
}
