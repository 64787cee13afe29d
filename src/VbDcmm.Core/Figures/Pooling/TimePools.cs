using VbDcmm.Figures.Drawing;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Pooling;

/// <summary>What one trace adds to a figure against time.</summary>
/// <param name="Condition">Its condition.</param>
/// <param name="FrameTime">Its frame time.</param>
/// <param name="Signal">What it measures.</param>
/// <param name="LevelCount">Its levels, where their numbers matter; otherwise 0.</param>
/// <param name="Frames">The frames that were counted.</param>
/// <param name="Tallies">Its signal; or its levels, and then any states that it shares with the others.</param>
internal sealed record TimeShare(string? Condition, double? FrameTime, SignalKind Signal, int LevelCount, TimeFrames Frames, TimeTally[] Tallies)
{
    /// <summary>The frames whose signal was too far out to be counted.</summary>
    public int Wild { get; init; }
}

/// <summary>The traces of one condition that share their frame time and levels.</summary>
internal sealed class TimePool(string? condition, double? frameTime, int levelCount)
{
    // Where fewer than a tenth of the traces are left, a picture of them is mostly noise.
    private const double ShareEnded = 0.9;

    private readonly List<int> ends = [];

    public string? Condition => condition;

    public double? FrameTime => frameTime;

    public int LevelCount => levelCount;

    public List<TimeGrid> Grids { get; } = [];

    /// <summary>The traces in each grid.</summary>
    public List<int> TraceCounts { get; } = [];

    public long OriginCount { get; private set; }

    public long Wild { get; private set; }

    /// <summary>The first frame to draw.</summary>
    public int Start { get; private set; } = int.MaxValue;

    /// <summary>The frame after the last to draw.</summary>
    public int End => ends.Order().ElementAt((int)(ShareEnded * ends.Count));

    // Frame times read from files differ in their last digits.
    public bool Suits(TimeShare share) => (share.Condition, share.LevelCount) == (condition, levelCount)
        && (share.FrameTime == frameTime || share.FrameTime / frameTime is > 0.995 and < 1.005);

    public void Add(TimeShare share)
    {
        ends.Add(share.Frames.End);
        Start = Math.Min(Start, share.Frames.Start);
        OriginCount += share.Frames.Origins.Count;
        Wild += share.Wild;
        for (int i = 0; i < share.Tallies.Length; i++)
        {
            if (i == Grids.Count)
            {
                Grids.Add(new());
                TraceCounts.Add(0);
            }

            Grids[i].Add(share.Tallies[i]);
            TraceCounts[i]++;
        }
    }
}

/// <summary>Traces pooled against time as they stream by. Of each condition, the largest pool is drawn.</summary>
/// <param name="aligned">Whether time is counted from transitions, which gives more frames and sharper features.</param>
internal sealed class TimePools(bool aligned)
{
    private readonly List<TimePool> pools = [];
    private readonly List<string?> conditions = [];

    public List<SignalKind> Signals { get; } = [];

    public IEnumerable<TimePool> Drawn => conditions.Select(Largest).OfType<TimePool>();

    public void Add(TimeShare share)
    {
        Signals.Add(share.Signal);
        conditions.AddRange(conditions.Contains(share.Condition) ? [] : [share.Condition]);
        if (share.Tallies[0].Counts.Count == 0)
        {
            return;
        }

        TimePool? pool = pools.Find(pool => pool.Suits(share));
        if (pool is null)
        {
            pools.Add(pool = new(share.Condition, share.FrameTime, share.LevelCount));
        }

        pool.Add(share);
    }

    /// <summary>A pool's bins of time, in frames. Conditions get bins of like length.</summary>
    public Bins Times(TimePool pool)
    {
        double longest = Drawn.Where(other => other.FrameTime is null == pool.FrameTime is null)
            .Max(other => (other.End - other.Start) * (other.FrameTime ?? 1));
        double width = Math.ScaleB(1, Math.ILogB(Math.Max(1, longest / (pool.FrameTime ?? 1) / (aligned ? 128 : 40))));
        double start = Math.Floor(pool.Start / width) * width;
        return new(start, width, (int)Math.Ceiling((pool.End - start) / width));
    }

    /// <param name="lack">What to say of a condition with no frame.</param>
    /// <param name="draw">Draws a pool, and may add notes.</param>
    public Figure Draw(string lack, Func<TimePool, List<string>, IEnumerable<Panel>> draw) =>
        Figure.SideBySide(conditions, condition => condition, (condition, notes) =>
    {
        if (Largest(condition) is not { } pool)
        {
            return [Panel.Saying(lack)];
        }

        if (pools.Where(other => other.Condition == condition && other != pool).Sum(other => other.TraceCounts[0]) is > 0 and int rest)
        {
            notes.Add($"Left out: {Words.Count(rest, "trace")} with another {(pool.LevelCount > 0 ? "number of levels or " : "")}frame time.");
        }

        return draw(pool, notes);
    });

    private TimePool? Largest(string? condition) =>
        pools.Where(pool => pool.Condition == condition).MaxBy(pool => pool.LevelCount == 1 ? 0 : pool.TraceCounts[0]);
}
