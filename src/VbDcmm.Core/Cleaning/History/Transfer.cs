using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;

namespace VbDcmm.Cleaning;

/// <summary>A stretch on one level of apparent FRET, and the standard error of that level.</summary>
internal sealed record Plateau(int Frames, double Level, double Error);

/// <summary>The apparent FRET of one spot while its donor is lit. Without a direct channel, it is all that shows a dark acceptor.</summary>
internal sealed class Transfer
{
    // Levels that differ by more are two.
    private const double Distinct = 0.08;

    // The share of a molecule's time that may lie on a level which it shows nowhere else, and the step of the histogram of its levels.
    private const double Unseen = 0.1, Bin = 0.02;

    /// <summary>The background wanders by about this share of one frame's noise, so no level is known better.</summary>
    public const double DriftShare = 0.15;

    // In nats: evidence that no neighbour can overturn.
    private const double Sure = 20;

    private readonly Segment[] segments;
    private readonly Plateau[] levels;
    private readonly Func<int, Counts> countsAt;
    private readonly int frameCount;

    /// <param name="lit">The segments in which the donor is lit.</param>
    /// <param name="frameCount">Of the trace.</param>
    /// <param name="background">By frame.</param>
    /// <param name="light">The frames.</param>
    public Transfer(IEnumerable<Segment> lit, int frameCount, Func<int, Counts> background, Light light)
    {
        segments = [.. lit.Select(segment => segment with { Mean = segment.Mean - background(segment.Start) }).Where(segment => segment.Mean.Total > 0)];
        levels = Array.ConvertAll(segments, segment => Level(segment.Count, segment.Mean, segment.Variance));
        (this.frameCount, countsAt) = (frameCount, t => new Counts(light.Donor[t], light.Acceptor[t]) - background(t));
        Noise = levels.Quantile(level => level.Error * Math.Sqrt(level.Frames), level => level.Frames);

        // Back from the end, for as long as most frames stay on the level.
        Plateau[] lasting = Array.FindAll(levels, level => level.Frames > 2);
        (Plateau? last, int count, double score) = (null, 0, 0);
        for (int i = 1; i <= lasting.Length && score > -2 * Intensity.ShortestStay; i++)
        {
            Plateau earlier = lasting[^i];
            score += last is null || IsAlike(earlier, last) ? earlier.Frames : -earlier.Frames;
            if (score > 0)
            {
                (last, count, score) = (Pool([.. lasting[^i..^count], .. last is null ? [] : new[] { last }]), i, 0);
            }
        }

        double[] higher = [.. lasting[..^count].Select(level => level.Level).Where(level => level > last!.Level + Distinct)];
        Last = last;
        IsLastLongest = last?.Frames > 3 * lasting[..^count].Where(level => level.Level < last!.Level + Distinct).Sum(level => level.Frames);
        Drops = last?.Frames >= Intensity.ShortestStay && higher.Length > 0;
        IsNew = IsLastLongest && higher.Zip(higher.Skip(1)).Count(step => Math.Abs(step.First - step.Second) > 2 * Distinct) >= 2;
    }

    /// <summary>A frame up to which the acceptor's own laser shows that it has not bleached.</summary>
    public int? AliveAt { get; init; }

    /// <summary>Of one frame.</summary>
    public double Noise { get; }

    /// <summary>How far the wander of the background moves a level.</summary>
    public double Drift => DriftShare * Noise;

    /// <summary>The level on which it ends.</summary>
    public Plateau? Last { get; }

    /// <summary>Whether that level lasts, and lies below earlier ones.</summary>
    public bool Drops { get; }

    /// <summary>Whether it lasts far longer than all earlier stays as low together.</summary>
    public bool IsLastLongest { get; }

    /// <summary>Whether the molecule went to and fro between higher levels, and hardly ever to that one.</summary>
    public bool IsNew { get; }

    public static Plateau Pool(IReadOnlyCollection<Plateau> parts)
    {
        int frames = parts.Sum(part => part.Frames);
        double variance = parts.Sum(part => Math.Pow(part.Frames * part.Error, 2));
        return new(frames, parts.Sum(part => part.Frames * part.Level) / frames, Math.Sqrt(variance) / frames);
    }

    public double At(int frame) => countsAt(frame).Acceptor / countsAt(frame).Total;

    /// <summary>The share of the acceptor's life in which it seems dark.</summary>
    public double ShareOfReturns(Dye acceptor)
    {
        Segment[] life = Array.FindAll(segments, segment => segment.Start < acceptor.End);
        return life.Where(segment => acceptor[segment.Start]).Sum(Light.Frames) / life.Sum(Light.Frames);
    }

    /// <summary>The acceptor's history, if it is dark on a given level, and lit on those that the molecule shows so many widths above it.</summary>
    public Dye Follow(double darkLevel, double spread, double clear = 3)
    {
        spread = double.MaxNumber(spread, Drift);

        // Spots have long tails in their dark level, so one that drops for good to near it shows its own.
        darkLevel = Drops && IsLastLongest && Last!.Level < darkLevel + (4 * spread) ? Math.Max(darkLevel, Last.Level - spread) : darkLevel;
        double Width(Plateau level) => Math.Sqrt((level.Error * level.Error) + (spread * spread));
        double frames = levels.Sum(level => level.Frames);
        (double Level, double Share)[] own =
        [
            .. levels.Where(level => level.Level > darkLevel + (clear * Width(level)))
                .GroupBy(level => Math.Round(level.Level / Bin), (bin, alike) => (bin * Bin, alike.Sum(level => level.Frames) / frames)),
        ];
        double Darkness(Plateau level)
        {
            double dark = Normal.PDFLn(darkLevel, Width(level), Math.Max(level.Level, darkLevel));
            return dark < -Sure ? -Sure : dark - Math.Log(Unseen + own.Sum(bin => bin.Share * Normal.PDF(bin.Level, Width(level), level.Level)));
        }

        bool isLow = levels.Length > 0 && levels.All(level => level.Level - (3 * level.Error) < darkLevel + (3 * spread) + Distinct);
        return new(frameCount, segments, isLow ? LowDarkness(darkLevel, spread) : Array.ConvertAll(levels, Darkness), AliveAt ?? 0);
    }

    /// <summary>The stretches on the dark level that the molecule leaves again. Their first and last frames do not count toward the level.</summary>
    public IEnumerable<(int Frames, Plateau? Inside)> Returns(Dye acceptor)
    {
        foreach ((int first, int end) in Intensity.Runs(segments.Length, i => acceptor[segments[i].Start] && segments[i].End < acceptor.End))
        {
            Counts[] inside = [.. segments[first..end].SelectMany(Inner).Select(countsAt).Where(counts => double.IsFinite(counts.Total))];
            Counts Mean() => new(inside.Average(counts => counts.Donor), inside.Average(counts => counts.Acceptor));
            Plateau? level = inside.Length > 0 ? Level(inside.Length, Mean(), segments[first].Variance) : null;
            yield return (segments[first..end].Sum(segment => segment.Count), level);
        }

        static IEnumerable<int> Inner(Segment segment) => Enumerable.Range(segment.Start + 1, Math.Max(0, segment.End - segment.Start - 2));
    }

    /// <summary>With no level far above the dark one, blinks cannot be seen. The acceptor is dark after one small step down, or always, or never.</summary>
    private double[] LowDarkness(double darkLevel, double spread)
    {
        Plateau whole = Pool(levels);
        int cut = Intensity.BestStepDown(levels, level => level.Level, level => level.Frames, least: 1);
        (Plateau before, Plateau after) = (Pool(levels[..cut]), Pool(levels[cut..]));
        bool steps = before.Level - after.Level > (Distinct / 2) + (3 * (before.Error + after.Error)) && after.Level < darkLevel + (2 * spread);
        int firstDark = steps ? cut : whole.Level < darkLevel + Math.Min(2 * spread, Distinct / 2) + whole.Error ? 0 : levels.Length;
        return [.. levels.Select((_, i) => i < firstDark ? -Sure : Sure)];
    }

    private bool IsAlike(Plateau a, Plateau b) => Math.Abs(a.Level - b.Level) < Math.Max(Distinct / 2, 2 * Drift) + (2 * (a.Error + b.Error));

    private static Plateau Level(int frames, Counts mean, Counts variance)
    {
        double level = mean.Acceptor / mean.Total;
        double spread = Math.Sqrt((level * level * variance.Donor) + ((1 - level) * (1 - level) * variance.Acceptor));
        return new(frames, level, spread / Math.Abs(mean.Total) / Math.Sqrt(frames));
    }
}
