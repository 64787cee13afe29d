using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>
/// The dwells of traces that share their number of levels and their frame time: a tally a level, for the data and then for each re-simulation.
/// </summary>
internal sealed class DwellSet(TraceSummary first)
{
    public double? FrameTime => first.FrameTime;

    public int LevelCount => first.LevelCount;

    public int TraceCount { get; private set; }

    public List<DwellTally[]> Sets { get; } = [];

    // Frame times read from files differ in their last digits.
    public bool Suits(TraceSummary trace) =>
        trace.LevelCount == LevelCount && (trace.FrameTime == FrameTime || trace.FrameTime / FrameTime is > 0.995 and < 1.005);

    public void Add(IReadOnlyList<DwellTally[]> sets)
    {
        TraceCount++;
        for (int set = 0; set < sets.Count; set++)
        {
            if (set == Sets.Count)
            {
                Sets.Add(DwellTally.Empty(LevelCount));
            }

            DwellTally.Add(Sets[set], sets[set]);
        }
    }
}

/// <summary>The traces of one condition, pooled as they stream by.</summary>
internal sealed class Pool(string? condition)
{
    private readonly List<DwellSet> dwells = [];
    private bool ownStates;

    public string? Condition => condition;

    public List<TraceSummary> Traces { get; } = [];

    public SparseGrid Signal { get; } = new();

    /// <summary>The mean signal of the dwells before (x) and after (y) each transition.</summary>
    public SparseGrid Transitions { get; } = new();

    /// <summary>Whether a state's number means the same in every trace.</summary>
    public bool SharesStates => Traces.Count == 1 || !ownStates;

    public void Add(TraceShare share)
    {
        Traces.Add(share.Summary);
        ownStates |= !share.InEnsemble;
        share.Signal.AddTo(Signal, Transitions);
        DwellSet? group = dwells.Find(group => group.Suits(share.Summary));
        if (group is null)
        {
            dwells.Add(group = new(share.Summary));
        }

        group.Add(share.Dwells);
    }

    /// <summary>The largest set of traces whose level numbers and unit mean the same; the rest are noted.</summary>
    public TraceSummary[] Comparable(List<string> notes)
    {
        TraceSummary[] alike =
            [.. Traces.GroupBy(trace => $"{trace.LevelCount} {trace.Unit}").MaxBy(group => group.First().LevelCount > 1 ? group.Count() : 0)!];
        NoteRest(notes, alike.Length, "unit of time");
        return alike;
    }

    /// <summary>The largest group of dwells; the rest are noted.</summary>
    public DwellSet Dwells(List<string> notes)
    {
        DwellSet largest = dwells.MaxBy(group => group.LevelCount > 1 ? group.TraceCount : 0)!;
        NoteRest(notes, largest.TraceCount, "frame time");
        return largest;
    }

    private void NoteRest(List<string> notes, int kept, string other)
    {
        if (kept < Traces.Count)
        {
            notes.Add($"Left out: {Words.Count(Traces.Count - kept, "trace")} with another number of levels or {other}.");
        }
    }
}
