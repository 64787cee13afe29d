namespace VbDcmm.Markov.Frames;

/// <summary>One way through a frame: from a node to a node, giving a signal of one class.</summary>
internal readonly record struct Arc(int From, int To, int Class);

/// <summary>So many consecutive arcs that leave one node in one class. In a triple, those of the next two classes follow and end alike.</summary>
internal readonly record struct Fan(int From, int Length, int Class, bool IsTriple);

/// <summary>
/// The shape of a frame's matrix. Each cell is the sum, over its arcs, of the arc's weight times the density of the frame's
/// signal in the arc's class. Each lit node may have a dark twin, which is joined to it and to the other twins by the last class alone.
/// </summary>
internal sealed class FrameGraph
{
    private CellTable? cells;

    /// <param name="litCount">The lit nodes, which come first.</param>
    /// <param name="hasTwins">Whether as many dark ones follow.</param>
    /// <param name="classCount">The classes.</param>
    /// <param name="arcs">Sorted by From, and then by Class.</param>
    public FrameGraph(int litCount, bool hasTwins, int classCount, Arc[] arcs)
    {
        (LitCount, NodeCount, ClassCount, Arcs) = (litCount, hasTwins ? 2 * litCount : litCount, classCount, arcs);
        Fans = FansOf(arcs);
        Forward = new(this, forward: true);
        Backward = new(this, forward: false);
    }

    public int LitCount { get; }

    public int NodeCount { get; }

    public int ClassCount { get; }

    public Arc[] Arcs { get; }

    public Fan[] Fans { get; }

    public StepTable Forward { get; }

    public StepTable Backward { get; }

    /// <summary>Only a record that is cut into pieces needs these.</summary>
    public CellTable Cells => cells ??= new(this);

    private static Fan[] FansOf(Arc[] arcs)
    {
        List<Fan> fans = [];
        for (int start = 0; start < arcs.Length;)
        {
            (int from, _, int kind) = arcs[start];
            int length = 1;
            while (start + length < arcs.Length && arcs[start + length].From == from && arcs[start + length].Class == kind)
            {
                length++;
            }

            bool isTriple = start + (3 * length) <= arcs.Length;
            for (int place = length; place < 3 * length && isTriple; place++)
            {
                isTriple = arcs[start + place] == new Arc(from, arcs[start + (place % length)].To, kind + (place / length));
            }

            fans.Add(new(from, length, kind, isTriple));
            start += isTriple ? 3 * length : length;
        }

        return [.. fans];
    }
}
