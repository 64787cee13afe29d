using VbDcmm.Results;

namespace VbDcmm.Paper.Landscapes;

/// <summary>A basin's transition rates, from the counts of its states. A mean of their own rates would keep the pull of each trace's prior.</summary>
internal static class BasinRates
{
    private const int Passes = 30;

    // Half an event at the centre's rate, which stands in where the basin never visits a level.
    private const double PriorEvents = 0.5;

    /// <param name="states">The basin's members.</param>
    /// <param name="centre">Their mean ln k.</param>
    /// <param name="levels">The numbers of the levels, from 1.</param>
    public static (double[] Apparent, double[] Continuous) Of(TraceState[] states, double[] centre, int[] levels)
    {
        int n = levels.Length;
        int[] cells = [.. Enumerable.Range(0, n * n).Where(cell => cell / n != cell % n)];
        double[] apparent = [.. cells.Select(
            (cell, entry) => Mean([.. states.Select(state => state.Transitions(levels[cell / n] - 1, levels[cell % n] - 1))], Math.Exp(centre[entry])))];
        double frameTime = states.Sum(state => state.Time) / states.Sum(state => (double)state.FrameCount);
        double[] probabilities = new double[n * n];
        foreach (var (cell, rate) in cells.Zip(apparent))
        {
            probabilities[cell] = rate * frameTime;
        }

        for (int level = 0; level < n; level++)
        {
            probabilities[level * (n + 1)] = Math.Max(0, 1 - probabilities.Skip(level * n).Take(n).Sum());
        }

        double[]? rates = Generator.Of(probabilities, n);
        return (apparent, Array.ConvertAll(cells, cell => (rates?[cell] ?? double.NaN) / frameTime));
    }

    /// <summary>
    /// The mean rate of molecules that may differ (a gamma-Poisson fit, by moments). If they are alike it is all events over all time;
    /// the more they scatter, the more equally they count, so that one long trace cannot set it.
    /// </summary>
    public static double Mean((double Events, double Time)[] molecules, double guess)
    {
        double rate = guess, scatter = 0;
        for (int pass = 0; pass < Passes; pass++)
        {
            double excess = 0, scale = 0, events = PriorEvents, time = PriorEvents / guess;
            foreach (var molecule in molecules)
            {
                double expected = rate * molecule.Time, weight = 1 / (1 + (scatter * expected));
                events += weight * molecule.Events;
                time += weight * molecule.Time;
                excess += weight * weight * (Math.Pow(molecule.Events - expected, 2) - expected);
                scale += Math.Pow(weight * expected, 2);
            }

            (rate, scatter) = (events / time, scale > 0 ? Math.Max(0, excess / scale) : 0);
        }

        return rate;
    }
}
