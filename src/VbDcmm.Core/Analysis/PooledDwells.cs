using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Pools the dwells of traces that can be pooled: those of one condition, frame time and number of levels. Likewise dwell lists.</summary>
internal sealed class PooledDwells : IAnalysisResult
{
    // Frame times read from rounded time columns differ a little from file to file.
    private const double SameTime = 1e-3;

    private readonly List<(FilteredTrace First, DwellFits Fits)> pools = [];
    private readonly List<DwellList> lists = [];
    private readonly List<string> warnings = [];

    public string Name => "Pooled";

    public ValueList<string> Warnings => new([.. warnings.Concat(pools.SelectMany(pool => pool.Fits.Warnings)).Distinct()]);

    /// <param name="filtered">The level path.</param>
    /// <param name="states">The states to cut at, if any.</param>
    /// <param name="sharedStates">Whether their numbers mean the same in every trace.</param>
    public void Add(FilteredTrace filtered, FramePath? states, bool sharedStates)
    {
        int at = pools.FindIndex(pool => pool.First.Condition == filtered.Condition && Alike(pool.First, filtered));
        if (at < 0)
        {
            if (pools.Exists(pool => pool.First.Condition == filtered.Condition))
            {
                Warn("Traces that differ in frame time or number of levels are pooled apart. Give Invoke-HmmFilter -Level, so that all have the "
                    + "same levels: otherwise the traces that never jump are left out, and the rates are too high.");
            }

            at = pools.Count;
            pools.Add((filtered, new(Name, filtered.Condition, filtered.Trace.FrameTime, filtered.LevelCount)));
        }
        else if (states is not null && !sharedStates)
        {
            Warn("Each trace numbers its own states, so one number may pool unlike states. "
                + "Phi20 is sound; for rates by state, pipe in the result of Measure-VbDcmmEnsemble.");
        }

        pools[at].Fits.Add(filtered, states);
    }

    public void Add(DwellList list) => lists.Add(list);

    public DwellFit[] Rows()
    {
        List<DwellFit> rows = [.. pools.SelectMany(pool => pool.Fits.Rows())];
        foreach (var alike in lists.GroupBy(list => (list.Condition, list.Variables)))
        {
            var fits = new DwellListFits(alike.Key.Variables.IsEmpty ? Name : $"{Name}, {alike.Key.Variables}", [.. alike]);
            rows.AddRange(fits.Rows());
            warnings.AddRange(fits.Warnings);
        }

        return [.. rows];
    }

    private static bool Alike(FilteredTrace one, FilteredTrace other) => one.LevelCount == other.LevelCount
        && (one.Trace.FrameTime == other.Trace.FrameTime || (one.Trace.FrameTime / other.Trace.FrameTime) is > 1 - SameTime and < 1 + SameTime);

    private void Warn(string warning)
    {
        if (!warnings.Contains(warning))
        {
            warnings.Add(warning);
        }
    }
}
