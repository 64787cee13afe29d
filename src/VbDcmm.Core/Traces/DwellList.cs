namespace VbDcmm.Traces;

/// <summary>How a group of dwells ends.</summary>
internal enum GroupEnd
{
    /// <summary>Its last dwell is whole, and nothing more is known.</summary>
    Whole,

    /// <summary>The record stops within its last dwell.</summary>
    CutOff,

    /// <summary>A shut time of at least the critical time follows, as one went before.</summary>
    Burst,
}

/// <summary>A run of dwells that come from one molecule.</summary>
internal readonly record struct DwellGroup(int Start, int Length, GroupEnd End);

/// <summary>An idealised record, such as the open and shut times of an ion channel, after a dead time has been imposed.</summary>
public sealed record DwellList : IAnalysisResult
{
    internal DwellList(string name) => Name = name;

    /// <summary>The list's name, distinct within one import.</summary>
    public string Name { get; internal init; }

    /// <summary>A label such as "10 uM".</summary>
    public string? Condition { get; internal init; }

    /// <summary>The numbers of its experiment that rates may depend on, such as a concentration.</summary>
    public VariableSet Variables { get; internal init; } = VariableSet.Empty;

    /// <summary>The file that it came from.</summary>
    public string? Source { get; internal init; }

    /// <summary>In seconds. Every shorter interval has been added to the dwell in progress.</summary>
    public double DeadTime { get; internal init; }

    /// <summary>In seconds. A shut time at least this long ends a group. Null if none was given.</summary>
    public double? CriticalTime { get; internal init; }

    /// <summary>Whether the groups are bursts, which start and end with a shut time longer than the critical time.</summary>
    public bool Burst { get; internal init; }

    /// <summary>The number of intervals in the file.</summary>
    public int IntervalCount { get; internal init; }

    /// <summary>The number of intervals after the dead time, with neighbouring openings of different amplitude still counted apart.</summary>
    public int ResolvedCount { get; internal init; }

    /// <summary>The number of dwells after the dead time: open periods and shut times, where neighbours always differ in level.</summary>
    public int DwellCount => Durations.Count;

    /// <summary>The number of dwells that are not shut.</summary>
    public int OpenCount => DwellCount - Levels.Span.Count(1);

    /// <summary>The number of groups: the runs of dwells that a fit takes as coming from one molecule.</summary>
    public int GroupCount => Groups.Length;

    /// <summary>The highest level.</summary>
    public int LevelCount => Levels.DefaultIfEmpty().Max();

    /// <summary>Each dwell's duration in seconds, those between groups included.</summary>
    public ValueList<double> Durations { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each dwell's level. Shut is 1.</summary>
    public ValueList<int> Levels { get; internal init; } = ValueList<int>.Empty;

    /// <summary>What was doubtful or assumed on the way in.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    internal DwellGroup[] Groups { get; init; } = [];

    /// <summary>The places of the dwells that a fit uses in full.</summary>
    internal IEnumerable<int> WholeDwells =>
        Groups.SelectMany(group => Enumerable.Range(group.Start, group.Length - (group.End == GroupEnd.CutOff ? 1 : 0)));

    /// <inheritdoc/>
    public override string ToString() => Name;
}
