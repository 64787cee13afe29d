using MathNet.Numerics.Distributions;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Results;

/// <summary>Fits one exponential to each level of some dwell lists. A dwell's time beyond the dead time is counted in fine steps.</summary>
internal sealed class DwellListFits(string name, IReadOnlyList<DwellList> lists) : IAnalysisResult
{
    // Steps in a dead time, and in the longest list.
    private const double StepsPerDeadTime = 16, MostSteps = 1e9;

    private const int MostRounds = 1000;

    private readonly List<string> warnings = [];

    public string Name => name;

    /// <summary>What <see cref="Rows"/> found doubtful.</summary>
    public ValueList<string> Warnings => new([.. warnings.Distinct()]);

    private double DeadTime => lists.Max(list => list.DeadTime);

    public DwellFit[] Rows()
    {
        double deadTime = DeadTime;
        double step = lists.All(list => list.FrameTime == lists[0].FrameTime) && lists[0].FrameTime is double frameTime ? frameTime
            : deadTime / StepsPerDeadTime;
        step *= Math.Ceiling(lists.Max(list => list.Duration) / step / MostSteps);
        DwellSample[] samples = Samples(deadTime, step);
        double[] events = Array.ConvertAll(samples, sample => (double)sample.Waits.Count);
        double[] exits = [.. samples.Select((sample, level) => events[level] / sample.Steps.Sum())];
        double[] excesses = Array.ConvertAll(exits, exit => -step / Math.Log(1 - exit));
        double[] lifetimes = Lifetimes(samples, excesses, deadTime);
        if (lifetimes.Where((lifetime, level) => events[level] > 0 && double.IsNaN(lifetime)).Any())
        {
            warnings.Add("The dwells are too short for the dead time: no rates give them, so Rate is NaN.");
        }

        // The error of each level's mean dwell reaches the others through the correction.
        double[][] nudged =
            [.. excesses.Select((_, level) => Lifetimes(samples, [.. excesses.Select((mean, j) => j == level ? 1.001 * mean : mean)], deadTime))];
        return [.. Enumerable.Range(0, samples.Length).Where(level => samples[level].Steps.Sum() > 0).Select(level =>
        {
            DwellSample sample = samples[level];
            double rate = events[level] == 0 ? 0 : 1 / lifetimes[level];
            double variance = nudged.Select((other, j) => events[j] == 0 ? 0 : Math.Pow(Math.Log(other[level] * rate) / Math.Log(1.001), 2) / events[j]).Sum();
            double Limit(double chance) => variance > 0 ? rate * Gamma.InvCDF(1 / variance, 1 / variance, chance) : double.NaN;
            return DwellFit.Of(name, lists[0].Condition, step, sample) with
            {
                Level = level + 1,
                DeadTime = deadTime,
                Mean = deadTime + (events[level] == 0 ? double.PositiveInfinity : excesses[level]),
                Rate = rate,
                Lower = events[level] == 0 ? 0 : Limit(RateInterval.Tail),
                Upper = events[level] == 0 ? -Math.Log(RateInterval.Tail) / (sample.Steps.Sum() * step) : Limit(1 - RateInterval.Tail),
            };
        })];
    }

    /// <summary>
    /// The true mean dwells, from the apparent ones less the dead time. An apparent dwell goes on until a visit elsewhere outlasts
    /// the dead time (Colquhoun and Sigworth, 1995). Of the two solutions, this finds the slow one. NaN if there is none.
    /// </summary>
    private static double[] Lifetimes(DwellSample[] samples, double[] excesses, double deadTime)
    {
        double[] lifetimes = Array.ConvertAll(excesses, excess => excess + deadTime);
        for (int round = 0; round < MostRounds; round++)
        {
            double[] before = lifetimes;
            lifetimes = [.. samples.Select((sample, level) =>
            {
                double seen = 0, visits = 0, missedTime = 0;
                foreach (int other in Enumerable.Range(0, samples.Length).Where(other => other != level && sample.Steps[other] > 0))
                {
                    double ratio = samples[other].Waits.Count == 0 ? 0 : deadTime / before[other];
                    seen += sample.Steps[other];
                    visits += sample.Steps[other] * Math.Exp(ratio);
                    missedTime += ratio == 0 ? 0 : sample.Steps[other] * before[other] * (Math.Exp(ratio) - 1 - ratio);
                }

                return ((excesses[level] * seen) - missedTime) / visits is > 0 and var lifetime ? lifetime : double.NaN;
            })];
        }

        return lifetimes;
    }

    private DwellSample[] Samples(double deadTime, double step)
    {
        int levelCount = lists.Max(list => list.LevelCount), brief = 0, piece = 0;
        DwellSample[] samples = [.. Enumerable.Range(0, levelCount).Select(_ => new DwellSample(levelCount))];
        for (int list = 0; list < lists.Count; list++)
        {
            foreach (DwellTime dwell in DwellTime.List(lists[list]))
            {
                piece += dwell.Entered ? 0 : 1;
                double steps = Math.Floor((dwell.Duration - deadTime) / step) + (dwell.NextLevel is null ? 0 : 1);
                brief += dwell.Duration < deadTime ? 1 : 0;
                if (dwell.Duration >= deadTime)
                {
                    samples[dwell.Level - 1].Add(dwell with { Steps = (int)steps }, list, piece);
                }
            }
        }

        if (brief > 0)
        {
            warnings.Add(Invariant(
                $"The lists differ in dead time, so {brief} dwell(s) under the longest, {deadTime:G3} s, were left out. Give all the same -DeadTime."));
        }

        if (lists.Any(list => list.LevelCount != levelCount))
        {
            warnings.Add("The lists differ in their number of levels. Patches with more channels have shorter shut times, so pool only like ones.");
        }

        return samples;
    }
}
