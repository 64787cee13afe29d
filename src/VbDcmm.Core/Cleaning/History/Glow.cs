using VbDcmm.Numerics;

namespace VbDcmm.Cleaning;

/// <summary>A dye that a laser excites: the donor, or the acceptor under its own laser. It is dark where the spot reads its background.</summary>
internal sealed class Glow
{
    // Shares of the usual light: how far a dark segment may read above the background, and a lit one below the usual. They meet near a third.
    private const double DarkWidth = 0.12, LitWidth = 0.25;

    // The background is read from this many dark frames on each side of the light, as it drifts; or from enough to know it to this share of the light.
    private const double Flank = 80, Precision = 0.01;

    // In widths of one frame's noise: the least light of a visit.
    private const double ClearVisit = 5;

    private readonly bool[] onFloor;

    public Glow(Light light, MovieBackground movie, bool visited = false)
    {
        (Light, Movie) = (light, movie);
        bool goesDark = movie.IsFloorOf(light);
        Floor = goesDark ? light.Floor : movie.Level;
        if (visited && light.Segments.Length > 0)
        {
            // Between visits a directly excited acceptor adds to the background until it bleaches. A visit must stand clear of that.
            double highest = Floor.Total + (light.BrightnessAbove(Floor, power: 6) / 2);
            double rest = light.Segments.Where(segment => segment.Mean.Total < highest).Quantile(segment => segment.Mean.Total, Light.Frames, share: 0.85);
            Floor = light.Segments.FirstOrDefault(segment => segment.Mean.Total == rest)?.Mean ?? Floor;
        }

        double rise = light.BrightnessAbove(Floor, power: visited ? 6 : 2);
        int frameCount = light.Donor.Length;
        onFloor = new bool[frameCount];
        Balance = light.Balance(rise);
        if (!movie.IsMolecule(light, rise, goesDark) || (visited && rise < Light.ClearRise * light.Noise))
        {
            (Dye, Background) = (Dye.Absent(frameCount), Floor);
            Dark = Dye.WithEdges(_ => 0, 0);
            return;
        }

        Segment[] bright = [.. light.Segments.Where(segment => segment.Mean.Total - Floor.Total > rise / 2)];
        Brightness = bright.Quantile(segment => Balanced(segment.Mean), Light.Frames);

        // A molecule is there as the movie starts, or all the time if the spot is never dark. Brighter light later does not make that darkness.
        Segment[] opening = [.. light.Segments.TakeWhile(segment => segment.Start < light.Segments[0].Start + Dye.UsualBlink)];
        double surelyLit = goesDark ? opening.Quantile(segment => Balanced(segment.Mean), Light.Frames) : Balanced(light.Floor);
        double lit = visited ? Math.Max(Brightness, 3 * ClearVisit * light.Noise)
            : surelyLit > Brightness / 4 && movie.IsMolecule(light, surelyLit, goesDark) ? Math.Min(Brightness, surelyLit / (1 - LitWidth))
            : Brightness;
        Dye = new(frameCount, light.Segments, Array.ConvertAll(light.Segments, segment => Darkness(segment, lit)));
        Dark = Dye.WithEdges(BalancedAt, Math.Sqrt(bright.Quantile(Variance, Light.Frames)));

        // A dye only adds light. Darkness that reads more in a channel than the molecule does holds a dimmed dye.
        double LeastLit(Func<Segment, double> channel) => bright.Quantile(channel, Light.Frames, share: 0.05) + (DarkWidth * lit);
        (double mostDonor, double mostAcceptor) = (LeastLit(segment => segment.Mean.Donor), LeastLit(segment => segment.Mean.Acceptor));
        bool IsBare(Counts mean) => visited || (Balanced(mean) < 2 * DarkWidth * lit && mean.Donor < mostDonor && mean.Acceptor < mostAcceptor);
        Background = IsBare(Floor) ? Floor : movie.Level;
        foreach (Segment segment in light.Segments.Where(segment => Dye[segment.Start] && IsBare(segment.Mean)))
        {
            onFloor.AsSpan(segment.Start + 1, Math.Max(0, segment.End - segment.Start - 2)).Fill(true);
        }
    }

    public Light Light { get; }

    public MovieBackground Movie { get; }

    /// <summary>The spot's own background, or the movie's.</summary>
    public Counts Floor { get; }

    /// <summary>The floor, unless it holds a dimmed dye. Then it is the movie's background.</summary>
    public Counts Background { get; }

    public double Balance { get; }

    /// <summary>The usual value of <see cref="Balanced"/> while the dye is lit; 0 for an empty spot.</summary>
    public double Brightness { get; }

    public Dye Dye { get; }

    /// <summary>The frames in which the dye is dark for all or part of the time.</summary>
    public bool[] Dark { get; }

    /// <summary>Whether the spot is mostly dark before its last light, and that is not one molecule that was there from the start.</summary>
    public bool LooksVisited => Stays() is [var first, ..] stays
        && 2 * stays.Sum(stay => stay.End - stay.Start) < stays[^1].End
        && (first.Start > first.End - first.Start || stays.Count(stay => stay.Start >= Dye.End || stay.End <= Dye.Start) >= 2);

    /// <summary>The light above the background, weighted so that it does not follow FRET.</summary>
    public double Balanced(Counts counts) => ((Balance * (counts.Donor - Floor.Donor)) + counts.Acceptor - Floor.Acceptor) / Math.Sqrt(Balance);

    public double BalancedAt(int frame) => Balanced(new(Light.Donor[frame], Light.Acceptor[frame]));

    /// <summary>The lit stretches that outlast a flash.</summary>
    public (int Start, int End)[] Stays() =>
        [.. Intensity.Runs(Dark.Length, t => !Dark[t] && !double.IsNaN(Light.Donor[t])).Where(run => run.End - run.Start >= Intensity.ShortestStay)];

    /// <summary>Whether a stay starts or ends at once, as drift does not.</summary>
    public bool IsSudden((int Start, int End) stay)
    {
        double At(int t) => t < 0 || t >= Dark.Length ? double.NaN : Light.Donor[t] + Light.Acceptor[t];
        bool Steps(int inside, int outward) =>
            At(inside) - double.MinNumber(At(inside + (2 * outward)), At(inside + (3 * outward))) > Light.ClearRise * Light.Noise;
        return Steps(stay.Start + 1, outward: -1) || Steps(stay.End - 2, outward: 1);
    }

    /// <summary>
    /// The end of the dye's life, or the start of a long darkness after which the acceptor channel alone lights up, as it never did before.
    /// That is the acceptor's own laser, where too few spots show it for the movie to tell.
    /// </summary>
    public int EndOfTransfer()
    {
        double DonorShare(int start, int end, double share) => Light.Segments
            .Where(segment => segment.End > start && segment.Start < end && !Dye[segment.Start])
            .Quantile(segment => (segment.Mean - Floor).Donor / (segment.Mean - Floor).Total, Light.Frames, share);
        return Intensity.Runs(Dye.End, t => t > Dye.Start && Dark[t])
            .Where(gap => gap.End - gap.Start > Dye.UsualBlink)
            .Where(gap => DonorShare(gap.End, Dye.End, 0.5) < DarkWidth / 2 && DonorShare(0, gap.Start, 0.1) > DarkWidth)
            .Select(gap => gap.Start)
            .FirstOrDefault(Dye.End);
    }

    /// <summary>Whether a frame shows the background alone.</summary>
    public bool IsBackground(int frame) => onFloor[frame] && !double.IsNaN(Light.Donor[frame]);

    /// <summary>The dark frames within a stretch of light and nearest to it; none if they are too few to give its background.</summary>
    public int[] FramesBeside(int start, int end)
    {
        IEnumerable<int> before = Enumerable.Range(1, start).Select(back => start - back), after = Enumerable.Range(end, onFloor.Length - end);
        IEnumerable<int> within = Enumerable.Range(start, end - start);
        int flank = (int)Math.Clamp(Math.Pow(Light.Noise / (Precision * Brightness), 2), Flank, int.MaxValue);
        int[] frames = [.. before.Where(IsBackground).Take(flank), .. within.Where(IsBackground), .. after.Where(IsBackground).Take(flank)];
        return frames.Length < Intensity.FewestFrames ? [] : frames;
    }

    /// <summary>Of the balanced light in one frame.</summary>
    private double Variance(Segment segment) => (Balance * segment.Variance.Donor) + (segment.Variance.Acceptor / Balance);

    private double Darkness(Segment segment, double lit)
    {
        double light = Balanced(segment.Mean) / lit, noise = Variance(segment) / (segment.Count * lit * lit);
        double Misfit(double distance, double width) => Math.Pow(Math.Max(0, distance), 2) / (2 * (noise + (width * width)));

        // A lit dye scatters in proportion to its light. This width makes the distance nearly that of the logarithms.
        return Misfit(1 - light, LitWidth * Math.Sqrt(2 * Math.Max(light, DarkWidth))) - Misfit(light, DarkWidth);
    }
}
