using MathNet.Numerics.Distributions;
using VbDcmm.Numerics;

namespace VbDcmm.Cleaning;

/// <summary>
/// Finds the frames in which the acceptor's laser is on, or the donor's off. A laser changes many spots in the same frame, which
/// molecules never do; and unlike a change of FRET, it does not give one channel what it takes from the other.
/// </summary>
internal static class LaserChanges
{
    // A change may be spread over this many frames on each side. The usual number of steps is counted over the second.
    private const int Blur = 1, Reach = 60;

    // The chance that a movie with no change of laser gets one.
    private const double FalseAlarm = 1e-3;

    // A step counts if it is this share of the movie's usual light. The donor stands still if it moves by less than the second share of it.
    private const double LeastStep = 0.3, Still = 0.25;

    // The donor's laser is off if this share of the donors go out at once.
    private const double MostDonors = 0.8;

    /// <param name="spots">Those of one movie, of one length.</param>
    /// <returns>Null if the lasers never change.</returns>
    public static bool[]? Find(IReadOnlyList<Light> spots)
    {
        int frameCount = spots[0].Donor.Length;
        double least = LeastStep * spots.Quantile(spot => spot.Rise, spot => spot.FloorLooksDark ? 1 : 1e-6);

        // Steps towards the acceptor's laser and away from it, by frame.
        int[] redOn = new int[frameCount], redOff = new int[frameCount], greenOff = new int[frameCount], greenOn = new int[frameCount];
        int[] donors = new int[frameCount], acceptors = new int[frameCount];
        foreach (Light spot in spots.Where(spot => spot.Segments.Length > 0))
        {
            double lowest = spot.Segments.Min(segment => segment.Mean.Donor + segment.Error);
            bool Shines(Segment segment) => segment.Mean.Donor - lowest > least;
            foreach ((Segment before, Segment after) in spot.Segments.Zip(spot.Segments.Skip(1)))
            {
                Counts step = after.Mean - before.Mean;
                (step.Acceptor > 0 ? redOn : redOff)[after.Start] += Math.Abs(step.Acceptor) > Math.Max(least, Math.Abs(step.Donor) / Still) ? 1 : 0;
                (Shines(before) ? greenOff : greenOn)[after.Start] += Shines(before) != Shines(after) ? 1 : 0;
            }

            foreach (Segment segment in spot.Segments)
            {
                Counts light = segment.Mean - spot.Lowest;
                for (int t = segment.Start; t < segment.End; t++)
                {
                    donors[t] += light.Donor > (Still * least) + segment.Error ? 1 : 0;
                    acceptors[t] += light.Acceptor > least + segment.Error ? 1 : 0;
                }
            }
        }

        int Donors(int t) => donors[Math.Clamp(t, 0, frameCount - 1)];
        bool GoOut(int lit, int dark) => Donors(dark) <= (1 - MostDonors) * Donors(lit);
        int[] ends = [.. Bursts(greenOn).Where(t => GoOut(t + Blur, t - 1 - Blur))];

        // Darkness in both channels needs no laser to explain it.
        int[] starts = [.. Bursts(greenOff).Where(t => GoOut(t - 1 - Blur, t + Blur) && acceptors[Math.Min(t + (2 * Blur), frameCount - 1)] > 1)];

        // A high FRET comes and goes with the donor's laser in the acceptor channel alone.
        bool IsApart(int t, int[] others) => others.All(other => Math.Abs(other - t) > 2 * Blur);
        (starts, ends) = ([.. starts, .. Bursts(redOn).Where(t => IsApart(t, [.. starts, .. ends]))],
            [.. ends, .. Bursts(redOff).Where(t => IsApart(t, [.. Bursts(greenOff), .. ends]))]);
        int[] cuts = [0, .. starts.Concat(ends).Order(), frameCount];
        (int Start, int End)[] epochs = [.. cuts.Zip(cuts.Skip(1))];
        (int, int) main = epochs.MaxBy(epoch => donors[epoch.Start..epoch.End].Sum(count => (long)count));
        var other = new bool[frameCount];
        foreach ((int start, int end) in epochs.Where(epoch => epoch != main && (starts.Contains(epoch.Start) || ends.Contains(epoch.End))))
        {
            // The frames on each side may hold some of the change.
            other.AsSpan(Math.Max(0, start - Blur)..Math.Min(frameCount, end + Blur)).Fill(true);
        }

        return other.Contains(true) ? other : null;
    }

    /// <summary>The frames at which far more spots step than in the frames around.</summary>
    private static IEnumerable<int> Bursts(int[] steps)
    {
        ArraySegment<int> Around(int t, int reach) => new ArraySegment<int>(steps)[Math.Max(0, t - reach)..Math.Min(steps.Length, t + reach + 1)];
        double overall = (double)steps.Sum() / steps.Length;
        for (int t = 0; t < steps.Length; t++)
        {
            if (steps[t] < 2 || steps[t] < Around(t, 2 * Blur).Max())
            {
                continue;
            }

            int together = Around(t, Blur).Sum();
            double expected = ((2 * Blur) + 1) * Math.Max(overall, (double)(Around(t, Reach).Sum() - together) / Around(t, Reach).Count);
            if (together > 4 * expected && 1 - Poisson.CDF(expected, together - 1) < FalseAlarm / steps.Length)
            {
                yield return t;
                t += 2 * Blur;
            }
        }
    }
}
