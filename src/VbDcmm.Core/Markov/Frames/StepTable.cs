namespace VbDcmm.Markov.Frames;

/// <summary>
/// Where a step in one direction finds each arc's weight. A row belongs to the lit node that the step leads to, and has a slot for
/// each class of its arcs. It is [chunk, node that the step comes from, slot]. With dark twins, one more slot holds the weight
/// between the two nodes' twins, and the row ends with the weights into the node from its twin, and back.
/// </summary>
internal sealed class StepTable
{
    /// <summary>A chunk's sums stay in registers.</summary>
    public const int MostSlots = 8;

    public StepTable(FrameGraph graph, bool forward)
    {
        int n = graph.LitCount;
        var classes = new List<int>[n];
        for (int row = 0; row < n; row++)
        {
            classes[row] = [];
        }

        int widest = 1;
        foreach (Arc arc in graph.Arcs)
        {
            int row = forward ? arc.To : arc.From;
            if (arc.From < n && arc.To < n && !classes[row].Contains(arc.Class))
            {
                classes[row].Add(arc.Class);
                widest = Math.Max(widest, classes[row].Count);
            }
        }

        Chunks = (widest + MostSlots - 1) / MostSlots;
        Slots = (widest + Chunks - 1) / Chunks;
        int cellLength = Slots + (graph.NodeCount > n ? 1 : 0);
        int cellsLength = Chunks * n * cellLength;
        RowLength = cellsLength + (graph.NodeCount > n ? 2 : 0);

        // A spare slot has no weight, so any class will do for it.
        DensityOfSlot = new int[n * Chunks * Slots];
        PlaceOfArc = new int[graph.Arcs.Length];
        for (int index = 0; index < PlaceOfArc.Length; index++)
        {
            Arc arc = graph.Arcs[index];
            (int row, int column) = forward ? (arc.To, arc.From) : (arc.From, arc.To);
            PlaceOfArc[index] = row % n * RowLength;
            if (row >= n || column >= n)
            {
                PlaceOfArc[index] += row < n ? cellsLength : column < n ? cellsLength + 1 : ((column - n) * cellLength) + Slots;
                continue;
            }

            int slot = classes[row].IndexOf(arc.Class);
            PlaceOfArc[index] += (((slot / Slots * n) + column) * cellLength) + (slot % Slots);
            DensityOfSlot[(row * Chunks * Slots) + slot] = arc.Class * Block.Length;
        }
    }

    public int Chunks { get; }

    /// <summary>In a chunk.</summary>
    public int Slots { get; }

    public int RowLength { get; }

    /// <summary>[row, chunk, slot]: where its class begins in a block of densities.</summary>
    public int[] DensityOfSlot { get; }

    public int[] PlaceOfArc { get; }
}
