namespace VbDcmm.Figures.Report;

/// <summary>
/// The traces' details, within a budget of bytes. When it is spent, all previews are thinned; when they can be thinned
/// no more, details are dropped: those of traces with one state first, and the latest first.
/// </summary>
internal sealed class DetailStore(long budget)
{
    private readonly List<TraceDetail?> details = [];
    private readonly Stack<int> plain = [], disordered = [];
    private int mostPoints = TracePreview.MostPoints;
    private long size;

    public IReadOnlyList<TraceDetail?> All => details;

    public void Add(TraceDetail detail, bool isDisordered)
    {
        detail.Preview.Thin(mostPoints);
        (isDisordered ? disordered : plain).Push(details.Count);
        details.Add(detail);
        size += detail.Size;
        while (size > budget && mostPoints > TracePreview.FewestPoints)
        {
            (mostPoints, size) = (mostPoints / 2, 0);
            foreach (TraceDetail? kept in details)
            {
                kept!.Preview.Thin(mostPoints);
                size += kept.Size;
            }
        }

        while (size > budget)
        {
            int dropped = (plain.Count > 0 ? plain : disordered).Pop();
            size -= details[dropped]!.Size;
            details[dropped] = null;
        }
    }
}
