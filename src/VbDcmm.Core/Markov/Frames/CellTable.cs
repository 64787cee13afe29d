namespace VbDcmm.Markov.Frames;

/// <summary>The cells of a frame's matrix that have arcs, column by column. A run of each list ends where the next begins.</summary>
internal sealed class CellTable
{
    public CellTable(FrameGraph graph)
    {
        int n = graph.NodeCount;
        int[] cellOfArc = Array.ConvertAll(graph.Arcs, arc => (arc.To * n) + arc.From);
        Arcs = [.. Enumerable.Range(0, cellOfArc.Length).OrderBy(arc => cellOfArc[arc])];
        Classes = Array.ConvertAll(Arcs, arc => graph.Arcs[arc].Class);
        int[] firsts = [.. Enumerable.Range(0, Arcs.Length).Where(place => place == 0 || cellOfArc[Arcs[place]] != cellOfArc[Arcs[place - 1]])];
        int[] cells = Array.ConvertAll(firsts, place => cellOfArc[Arcs[place]]);
        CellArcs = [.. firsts, Arcs.Length];
        From = Array.ConvertAll(cells, cell => cell % n);
        ColumnCells = [.. Enumerable.Range(0, n + 1).Select(column => cells.Count(cell => cell / n < column))];
    }

    /// <summary>The graph's arcs, cell by cell.</summary>
    public int[] Arcs { get; }

    /// <summary>Their classes.</summary>
    public int[] Classes { get; }

    /// <summary>Where each cell's arcs begin.</summary>
    public int[] CellArcs { get; }

    /// <summary>Each cell's row.</summary>
    public int[] From { get; }

    /// <summary>Where each column's cells begin.</summary>
    public int[] ColumnCells { get; }
}
