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

/// <summary>A run of dwells with no gap in it.</summary>
/// <param name="Start">The place of its first dwell.</param>
/// <param name="Length">The number of its dwells.</param>
/// <param name="Time">When it starts in its recording, in seconds.</param>
/// <param name="StartsCut">Whether its first dwell was already going on.</param>
/// <param name="EndsCut">Whether its last dwell went on.</param>
internal readonly record struct DwellSegment(int Start, int Length, double Time, bool StartsCut, bool EndsCut);

/// <summary>An idealised record, such as the open and shut times of an ion channel, after a dead time has been imposed.</summary>
public sealed record DwellList : IRecording
{
    internal DwellList(string name) => Name = name;

    /// <summary>The list's name, distinct within one import.</summary>
    public string Name { get; internal init; }

    /// <summary>A label such as "10 uM".</summary>
    public string? Condition { get; internal init; }

    /// <summary>The repeat of the experiment that it belongs to, such as a day or a cell.</summary>
    public string? Replicate { get; internal init; }

    /// <summary>The numbers of its experiment that rates may depend on, such as a concentration.</summary>
    public VariableSet Variables { get; internal init; } = VariableSet.Empty;

    /// <summary>The file that it came from.</summary>
    public string? Source { get; internal init; }

    /// <summary>In seconds. Every shorter interval has been added to the dwell in progress.</summary>
    public double DeadTime { get; internal init; }

    /// <summary>In seconds: the sampling interval, if the dwells are whole samples. Otherwise null.</summary>
    public double? FrameTime { get; internal init; }

    /// <summary>In seconds: how long a step of the idealised signal takes, after any smoothing. Null for a list from a file.</summary>
    public double? RiseTime { get; internal init; }

    /// <summary>In seconds. A shut time at least this long ends a group. Null if none was given.</summary>
    public double? CriticalTime { get; internal init; }

    /// <summary>Whether the groups are bursts, which start and end with a shut time longer than the critical time.</summary>
    public bool Burst { get; internal init; }

    /// <summary>The number of intervals in the file, or between crossings of half amplitude.</summary>
    public int IntervalCount { get; internal init; }

    /// <summary>The number of intervals after the dead time, with neighbouring openings of different amplitude still counted apart.</summary>
    public int ResolvedCount { get; internal init; }

    /// <summary>The number of dwells after the dead time: open periods and shut times, where neighbours always differ in level.</summary>
    public int DwellCount => Durations.Count;

    /// <summary>The number of dwells that are not shut.</summary>
    public int OpenCount => DwellCount - Levels.Span.Count(1);

    /// <summary>The number of groups: the runs of dwells that a fit takes as coming from one molecule.</summary>
    public int GroupCount => Groups.Length;

    /// <summary>The dwells that lie in groups, which are those that a fit uses.</summary>
    internal int GroupedDwellCount => Groups.Sum(group => group.Length);

    /// <summary>The number of stretches with no gap in them, such as sweeps.</summary>
    public int SegmentCount => Segments.Length;

    /// <summary>In seconds: all the dwells together.</summary>
    public double Duration => Durations.Sum();

    /// <summary>The share of the time that is not shut. Intervals under the dead time count as what they were.</summary>
    public double OpenProbability => UsableDwells.Sum(dwell => OpenTimes[dwell]) / UsableDwells.Sum(dwell => Durations[dwell]);

    /// <summary>The mean number of open channels, NPo, if each level above shut is one more channel.</summary>
    public double Activity => OpenProbability
        + (UsableDwells.Sum(dwell => Math.Max(0, Levels[dwell] - 2) * Durations[dwell]) / UsableDwells.Sum(dwell => Durations[dwell]));

    /// <summary>The signal on each level, shut first. Empty if the file gives only the levels' numbers.</summary>
    public ValueList<double> Amplitudes { get; internal init; } = ValueList<double>.Empty;

    /// <summary>The highest level.</summary>
    public int LevelCount => Levels.DefaultIfEmpty().Max();

    /// <summary>Each dwell's duration in seconds, those between groups included.</summary>
    public ValueList<double> Durations { get; internal init; } = ValueList<double>.Empty;

    /// <summary>Each dwell's level. Shut is 1.</summary>
    public ValueList<int> Levels { get; internal init; } = ValueList<int>.Empty;

    /// <summary>All that a fit does not see as a whole dwell, each kind with its count and the reason.</summary>
    public ValueList<string> Omissions { get; internal init; } = ValueList<string>.Empty;

    /// <summary>What was doubtful or assumed on the way in.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <summary>What the idealised signal was like, shut first. Null for a list from a file, and for steps too sharp to measure.</summary>
    internal Blur? Blur { get; init; }

    /// <summary>The seconds that the idealised signal spent beyond its outer levels. Omissions says so too.</summary>
    internal double BeyondTime { get; init; }

    internal DwellGroup[] Groups { get; init; } = [];

    internal DwellSegment[] Segments { get; init; } = [];

    /// <summary>The places of the dwells whose duration is not to be trusted, rising.</summary>
    internal int[] Unusable { get; init; } = [];

    /// <summary>For each dwell, the seconds within it that were not shut.</summary>
    internal double[] OpenTimes { get; init; } = [];

    /// <summary>The places of the dwells that a fit uses in full.</summary>
    internal IEnumerable<int> WholeDwells =>
        Groups.SelectMany(group => Enumerable.Range(group.Start, group.Length - (group.End == GroupEnd.CutOff ? 1 : 0)));

    private IEnumerable<int> UsableDwells => Enumerable.Range(0, DwellCount).Where(IsUsable);

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal bool IsUsable(int dwell) => Array.BinarySearch(Unusable, dwell) < 0;
}
