namespace VbDcmm.Markov.Frames;

/// <summary>One way through a frame: from a node to a node, giving a signal of one class.</summary>
internal readonly record struct Arc(int From, int To, int Class);

/// <summary>
/// The shape of a frame's matrix. Each cell is the sum, over its arcs, of the arc's weight times the density of the frame's
/// signal in the arc's class. The lists are those that the kernel walks; a run of each ends where the next begins.
/// </summary>
internal sealed class FrameGraph
{
    /// <param name="nodeCount">The nodes.</param>
    /// <param name="classCount">The classes.</param>
    /// <param name="arcs">Sorted by From, and then by To.</param>
    public FrameGraph(int nodeCount, int classCount, Arc[] arcs)
    {
        (NodeCount, ClassCount, Arcs) = (nodeCount, classCount, arcs);
        (int From, int To)[] cells = [.. arcs.Select(arc => (arc.From, arc.To)).Distinct()];
        Dictionary<(int, int), int> places = cells.Select((cell, place) => (cell, place)).ToDictionary();
        CellOfArc = Array.ConvertAll(arcs, arc => places[(arc.From, arc.To)]);
        ClassOfArc = Array.ConvertAll(arcs, arc => arc.Class);
        CellTo = Array.ConvertAll(cells, cell => cell.To);
        CellArcs = Starts(CellOfArc, cells.Length);
        RowCells = Starts(cells.Select(cell => cell.From), nodeCount);
        CellsByColumn = [.. Enumerable.Range(0, cells.Length).OrderBy(cell => CellTo[cell])];
        FromByColumn = Array.ConvertAll(CellsByColumn, cell => cells[cell].From);
        ColumnCells = Starts(CellTo, nodeCount);
        ArcsByClass = [.. Enumerable.Range(0, arcs.Length).OrderBy(arc => ClassOfArc[arc])];
        ClassArcs = Starts(ClassOfArc, classCount);
    }

    public int NodeCount { get; }

    public int ClassCount { get; }

    public int CellCount => CellTo.Length;

    public Arc[] Arcs { get; }

    public int[] CellOfArc { get; }

    public int[] ClassOfArc { get; }

    public int[] CellTo { get; }

    /// <summary>Where each cell's arcs begin.</summary>
    public int[] CellArcs { get; }

    /// <summary>Where each row's cells begin.</summary>
    public int[] RowCells { get; }

    public int[] CellsByColumn { get; }

    public int[] FromByColumn { get; }

    /// <summary>Where each column begins in <see cref="CellsByColumn"/>.</summary>
    public int[] ColumnCells { get; }

    public int[] ArcsByClass { get; }

    /// <summary>Where each class begins in <see cref="ArcsByClass"/>.</summary>
    public int[] ClassArcs { get; }

    private static int[] Starts(IEnumerable<int> groups, int groupCount)
    {
        int[] starts = new int[groupCount + 1];
        foreach (int group in groups)
        {
            starts[group + 1]++;
        }

        for (int group = 0; group < groupCount; group++)
        {
            starts[group + 1] += starts[group];
        }

        return starts;
    }
}
