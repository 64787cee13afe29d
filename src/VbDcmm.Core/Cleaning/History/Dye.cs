namespace VbDcmm.Cleaning;

/// <summary>When one dye is lit, and where its life starts and ends. Frames count from the start of the trace as it is.</summary>
internal sealed class Dye
{
    // In nats: the cost of going dark, and of coming back. About one segment in thirty is a blink.
    private const double SwitchCost = 1.75;

    // Light after a dark stretch must last this share of it, or it is a stray: a neighbour, or a molecule that drifts by.
    private const double LeastReturn = 0.3;

    /// <summary>Darkness of up to so many frames is a usual blink: any light after it counts, and at the end of a trace it is no bleaching.</summary>
    public const int UsualBlink = 15;

    // In widths of the difference of two frames: one that is this much dimmer than the next is shared with a dark neighbour.
    private const double Dimmed = 2.5;

    private readonly bool[] dark;

    /// <summary>The likeliest history (Viterbi's algorithm).</summary>
    /// <param name="frameCount">Of the trace.</param>
    /// <param name="segments">Those that show the dye. Elsewhere it stays as it was.</param>
    /// <param name="darkness">For each, ln of its likelihood with the dye dark over that with the dye lit.</param>
    /// <param name="aliveAt">A frame up to which it is known not to have bleached.</param>
    public Dye(int frameCount, IReadOnlyList<Segment> segments, IReadOnlyList<double> darkness, int aliveAt = 0)
    {
        // Two states need only the lead of the best dark path over the best lit one.
        var lead = new double[segments.Count];
        for (int i = 0; i < lead.Length; i++)
        {
            lead[i] = darkness[i] + (i == 0 ? -SwitchCost : Math.Clamp(lead[i - 1], -SwitchCost, SwitchCost));
        }

        dark = new bool[frameCount];
        bool isDark = false;
        for (int i = lead.Length - 1; i >= 0; i--)
        {
            isDark = lead[i] > (i == lead.Length - 1 ? 0 : isDark ? -SwitchCost : SwitchCost);
            dark.AsSpan(segments[i].Start..(i + 1 < lead.Length ? segments[i + 1].Start : frameCount)).Fill(isDark);
        }

        // The dye's life runs from its first light that lasts to where its score is best.
        (double score, double best, int unlit) = (0, 0, 0);
        foreach (Segment segment in segments)
        {
            unlit = dark[segment.Start] ? unlit + segment.Count : 0;
            score += unlit == 0 ? segment.Count : -LeastReturn * Math.Clamp(unlit - UsualBlink, 0, segment.Count);
            (score, best, Start) = score < 0 && best < Intensity.ShortestStay ? (0, 0, segment.End) : (score, best, Start);
            (best, End) = score > best ? (score, segment.End) : (best, End);
        }

        Start = Start < End ? Start : 0;
        End = aliveAt > End ? segments.LastOrDefault(segment => segment.Start < aliveAt)?.End ?? End : End;
        TailLength = segments.Where(segment => segment.Start >= End).Sum(segment => segment.Count);
        End = End > 0 && (TailLength == 0 || frameCount - End < UsualBlink) ? frameCount : End;
    }

    /// <summary>The first frame of its life.</summary>
    public int Start { get; }

    /// <summary>The frame after its life: where it bleaches, or the frame count.</summary>
    public int End { get; }

    public int? Bleach => End < dark.Length ? End : null;

    /// <summary>The frames in which it was seen after its last light.</summary>
    public int TailLength { get; }

    /// <summary>Whether it is dark.</summary>
    public bool this[int frame] => dark[frame];

    /// <summary>A dye that is dark throughout.</summary>
    public static Dye Absent(int frameCount) =>
        frameCount == 0 ? new(0, [], []) : new(frameCount, [new(0, frameCount, frameCount, default, default)], [double.PositiveInfinity]);

    /// <summary>The dark frames, and those in which the dye went out or came back part of the way through. They would pass for a transition.</summary>
    /// <param name="value">What falls when the dye goes dark.</param>
    /// <param name="noise">Of that, in a lit frame.</param>
    public bool[] WithEdges(Func<int, double> value, double noise)
    {
        bool[] wider = [.. dark];
        for (int t = 1; t < dark.Length - 1; t++)
        {
            wider[t] |= dark[t - 1] != dark[t + 1] && value(dark[t - 1] ? t + 1 : t - 1) - value(t) > Dimmed * Math.Sqrt(2) * noise;
        }

        return wider;
    }
}
