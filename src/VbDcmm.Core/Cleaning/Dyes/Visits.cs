using MathNet.Numerics.Statistics;

namespace VbDcmm.Cleaning;

/// <summary>A stay of a molecule on a spot, without its end, and what each channel reads beside it.</summary>
internal readonly record struct Visit(int Start, int End, double DonorFloor, double AcceptorFloor)
{
    public int Length => End - Start;
}

/// <summary>
/// Finds the molecules on a spot that shows only background for most of the time: binding events, or a molecule that bleaches early.
/// A fit of levels spends them on the drift of so much background, so each rise is judged against the frames beside it instead.
/// </summary>
internal static class Visits
{
    // A rise under this share of the spot's brightest visit is the glow of a neighbour. Half would split one molecule where two came together.
    private const double LeastShare = 1.0 / 3;

    // In noise widths above the resting level: where a frame stops being background.
    private const double Raised = 4;

    // The background of a visit is read from this many resting frames on each side, as it drifts, and falls when an acceptor bleaches.
    private const int Flank = 30;

    /// <param name="donor">NaN where either channel is missing.</param>
    /// <param name="acceptor">The same.</param>
    /// <param name="subtracted">Whether the background is known to be gone.</param>
    /// <returns>The visits in order, and the frames at the resting level. There are no visits if that level may be a molecule.</returns>
    public static (List<Visit> Found, bool[] Resting) Find(double[] donor, double[] acceptor, bool subtracted)
    {
        double[] total = Intensity.Each(donor.Length, t => donor[t] + acceptor[t]), present = Intensity.Where(total, _ => true);
        double rest = present.Median(), noise = Intensity.Noise(present);
        bool[] resting = [.. total.Select(value => value <= rest + (Raised * noise))];
        List<Visit> found = [];
        bool goesDarker = present.Count(value => rest - value >= LostLight.LeastFall * noise && LostLight.MayBeBackground(value, rest, subtracted))
            >= Intensity.FewestFrames;
        if (goesDarker || LostLight.ShowsTransitions(Intensity.Where(donor, t => resting[t]), Intensity.Where(acceptor, t => resting[t])))
        {
            return (found, resting);
        }

        double brightest = Runs(total, rest + (Raised * noise)).Select(run => Median(total, run.Start..run.End)).DefaultIfEmpty(rest).Max();
        double threshold = rest + Math.Max(Raised * noise, LeastShare * (brightest - rest));
        foreach ((int start, int end) in Runs(total, threshold))
        {
            int[] beside = [.. RestingFrames(resting, start - 2, step: -1), .. RestingFrames(resting, end + 1, step: 1)];
            var visit = new Visit(start, end, beside.Select(t => donor[t]).Median(), beside.Select(t => acceptor[t]).Median());
            visit = WithoutFlashes(visit, total);
            if (visit.Length >= LostLight.LongestFlash && IsMolecule(visit, donor, acceptor, total, noise, subtracted))
            {
                found.Add(WithoutDimEdges(visit, total));
            }
        }

        return (found, resting);
    }

    /// <summary>The stretches above a threshold that outlast a flash. A lone frame below it does not end one.</summary>
    private static IEnumerable<(int Start, int End)> Runs(double[] total, double threshold)
    {
        bool Above(int t) => t < total.Length && total[t] > threshold;
        for (int start = 0, end; start < total.Length; start = end + 1)
        {
            end = start;
            while (Above(end) || (end > start && Above(end + 1)))
            {
                end++;
            }

            if (end - start >= LostLight.LongestFlash)
            {
                yield return (start, end);
            }
        }
    }

    private static IEnumerable<int> RestingFrames(bool[] resting, int from, int step)
    {
        for (int t = from, taken = 0; t >= 0 && t < resting.Length && taken < Flank; t += step)
        {
            if (resting[t])
            {
                taken++;
                yield return t;
            }
        }
    }

    /// <summary>
    /// A molecule adds light to both channels, at once. A FRET transition, which changes the sum too unless gamma is 1, takes from one.
    /// </summary>
    private static bool IsMolecule(Visit visit, double[] donor, double[] acceptor, double[] total, double noise, bool subtracted)
    {
        Range frames = visit.Start..visit.End;
        double floor = visit.DonorFloor + visit.AcceptorFloor, light = Median(total, frames), rise = light - floor;
        double leastGain = Math.Min(Median(donor, frames) - visit.DonorFloor, Median(acceptor, frames) - visit.AcceptorFloor);
        double Step(int edge) => Math.Abs(total[Math.Clamp(edge + 1, 0, total.Length - 1)] - total[Math.Clamp(edge - 2, 0, total.Length - 1)]);
        return rise >= LostLight.LeastFall * noise
            && LostLight.MayBeBackground(floor, light, subtracted)
            && leastGain > -noise
            && Math.Max(Step(visit.Start), Step(visit.End)) >= LostLight.LeastSharpness * rise;
    }

    /// <summary>Many movies begin or end with a flash of the acceptor's laser, which a visit may run into.</summary>
    private static Visit WithoutFlashes(Visit visit, double[] total)
    {
        double[] light = Intensity.Where(total[visit.Start..visit.End], _ => true);
        double flash = light.Median() + (LostLight.LeastFall * Intensity.Noise(light));
        int first = total.TakeWhile(value => value > flash).Count(), last = Enumerable.Reverse(total).TakeWhile(value => value > flash).Count();
        return visit with
        {
            Start = Math.Max(visit.Start, first < LostLight.LongestFlash ? first : 0),
            End = Math.Min(visit.End, total.Length - (last < LostLight.LongestFlash ? last : 0)),
        };
    }

    /// <summary>Leaves out a first or last frame that the molecule was there for only part of.</summary>
    private static Visit WithoutDimEdges(Visit visit, double[] total)
    {
        double[] light = Intensity.Where(total[visit.Start..visit.End], _ => true);
        double dim = light.Median() - (Darkness.Dimmed * Intensity.Noise(light));
        return visit with { Start = visit.Start + (total[visit.Start] < dim ? 1 : 0), End = visit.End - (total[visit.End - 1] < dim ? 1 : 0) };
    }

    private static double Median(double[] values, Range frames) => Intensity.Where(values[frames], _ => true).Median();
}
