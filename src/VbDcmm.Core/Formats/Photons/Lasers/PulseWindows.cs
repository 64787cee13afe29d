using MathNet.Numerics.Statistics;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Photons.Lasers;

/// <summary>
/// Finds the turns of pulsed lasers in a histogram of nanotimes. Lifetimes and cables make the colours depend on the nanotime under one laser
/// too, so it looks for pulses: where the light jumps. A pulse that excites the acceptor and hardly the donor is the acceptor's laser.
/// </summary>
/// <param name="histogram">The nanotimes.</param>
/// <param name="nanotimeUnit">In seconds, if it is known.</param>
internal sealed class PulseWindows(PhaseHistogram histogram, double? nanotimeUnit)
{
    /// <summary>A jump must be this many standard errors high.</summary>
    public const double LeastScore = 6;

    /// <summary>A pulse with a smaller share of the light is a reflection.</summary>
    public const double LeastShare = 0.05;

    /// <summary>A pulse that gives less than this share of the donor's best jump does not excite the donor.</summary>
    public const double DonorShare = 0.5;

    /// <summary>Light that comes by transfer waits in both dyes, so it is less than this share as prompt as the donor's.</summary>
    public const double TransferPromptness = 0.9;

    /// <summary>Jumps that are closer than this many seconds, or than an eighth of the period, are one pulse.</summary>
    public const double SamePulse = 5e-9;

    private readonly CircularCounts donor = histogram.Counts(PhotonChannel.Donor), acceptor = histogram.Counts(PhotonChannel.Acceptor);
    private readonly int bins = histogram.BinCount;

    /// <summary>The bins on each side over which a jump is measured.</summary>
    private int Reach => Math.Max(1, (int)Math.Min(bins / 16.0, SamePulse / 2 / (nanotimeUnit * histogram.BinWidth) ?? bins));

    /// <summary>Null if there is one laser.</summary>
    /// <param name="expected">Whether the file claims two. Only then is an acceptor that never glows with the donor more than a long cable.</param>
    public LaserWindows? Find(bool expected)
    {
        (List<Jump> greens, List<Jump> reds) = (Jumps(donor), Jumps(acceptor));
        double light = greens.Concat(reds).Sum(jump => jump.Height), brightest = greens.FirstOrDefault()?.Height ?? 0;
        greens.RemoveAll(jump => jump.Height < DonorShare * brightest);

        // A faint jump is a reflection, unless it comes with the donor's and the bright one can be of a laser of its own.
        Jump? reddest = reds.FirstOrDefault();
        bool IsTransfer(Jump jump) =>
            greens.Any(green => Distance(jump.Start, green.Start) <= Reach && (expected || reddest!.Promptness >= TransferPromptness * green.Promptness));
        reds.RemoveAll(jump => jump.Height < LeastShare * reddest!.Height && !IsTransfer(jump));
        bool hasSpare = reds.Count > greens.Count;
        if (greens.Count == 0 || !(hasSpare || expected))
        {
            return null;
        }

        // The acceptor's jump that is nearest to the donor's comes of the same pulse, through a cable of another length.
        List<(int Start, bool IsDonors)> pulses = [];
        foreach (Jump green in greens)
        {
            Jump? red = reds.Where(jump => hasSpare || Distance(jump.Start, green.Start) <= 2 * Reach).MinBy(jump => Distance(jump.Start, green.Start));
            reds.RemoveAll(jump => jump == red);
            pulses.Add((red is not null && Lead(red.Start, green.Start) > 0 ? red.Start : green.Start, true));
        }

        pulses.AddRange(reds.Where(jump => jump.Height >= LeastShare * light).Select(jump => (jump.Start, false)));
        pulses = [.. pulses.OrderBy(pulse => histogram.Edge(pulse.Start))];

        // Each turn lasts until the next pulse.
        double[] Turn(int i) => [histogram.Edge(pulses[i].Start), histogram.Edge(pulses[(i + 1) % pulses.Count].Start)];
        double[] Window(bool donors) => [.. Enumerable.Range(0, pulses.Count).Where(i => pulses[i].IsDonors == donors).SelectMany(Turn)];
        return pulses.Count > greens.Count ? new(Window(donors: true), Window(donors: false)) : null;
    }

    /// <summary>The highest first.</summary>
    private List<Jump> Jumps(CircularCounts counts)
    {
        // Where the electronics' dead range ends, the counts jump too, but only to their floor.
        int reach = Reach;
        double floor = Enumerable.Range(0, bins).Select(bin => counts.Sum(bin, reach)).LowerQuartile();
        double Before(int bin) => Math.Max(floor, counts.Sum(bin - reach, reach));
        double Height(int bin) => counts.Sum(bin, reach) - Before(bin);
        List<int> found = [];
        foreach (int bin in Enumerable.Range(0, bins).OrderByDescending(Height))
        {
            double error = Math.Sqrt(counts.Sum(bin, reach) + counts.Sum(bin - reach, reach));
            if (Height(bin) > LeastScore * error && found.All(other => Distance(bin, other) > 2 * reach))
            {
                found.Add(bin);
            }
        }

        return [.. found.Select(bin => new Jump(Foot(counts, bin), Height(bin), Height(bin) / (counts.Sum(bin, 2 * reach) - (2 * Before(bin)))))];
    }

    /// <summary>The last bin before a jump that the pulse has not reached.</summary>
    private int Foot(CircularCounts counts, int jump)
    {
        int half = Math.Max(1, Reach / 2);
        double before = counts.Sum(jump - (2 * half), half) / half;
        int foot = jump - 1;
        while (foot > jump - half && counts.Sum(foot, 1) > before + (2 * Math.Sqrt(before)))
        {
            foot--;
        }

        return foot;
    }

    /// <summary>The bins by which one comes before the other, the shorter way round.</summary>
    private double Lead(int bin, int other) => Math.IEEERemainder(other - bin, bins);

    private double Distance(int bin, int other) => Math.Abs(Lead(bin, other));

    /// <summary>A rise of the light. Its promptness is its light within one reach over that within two.</summary>
    private sealed record Jump(int Start, double Height, double Promptness);
}
