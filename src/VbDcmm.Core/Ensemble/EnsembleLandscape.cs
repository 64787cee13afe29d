using VbDcmm.Kinetics;
using VbDcmm.Landscapes;

namespace VbDcmm.Ensemble;

/// <summary>An ensemble's landscape: each state is a basin, and two are joined where some trace switches between them.</summary>
internal static class EnsembleLandscape
{
    public static Landscape Of(EnsembleFit fit)
    {
        if (fit.LevelCount < 2 || fit.Verdict == DisorderVerdict.Flicker)
        {
            return new(fit.Condition) { TraceCount = fit.TraceCount, Warnings = new([$"There is no clear landscape. {fit.Summary}"]) };
        }

        int k = fit.StateCount, n = fit.LevelCount;
        var rates = EnsembleRates.Of(fit);
        (int From, int To)[] pairs = [.. from a in Enumerable.Range(1, n) from b in Enumerable.Range(1, n) where a != b select (a, b)];
        double time = fit.Fits.Sum(member => (double)member.Filtered.Trace.FrameCount - member.Filtered.MissingCount) * (fit.FrameTime ?? 1);
        double[] Of(int state, Func<KineticRate, double> value) =>
            [.. pairs.Select(pair => rates.Rows.Where(row => row.State == state + 1 && (row.From, row.To) == pair).Select(value).DefaultIfEmpty(double.NaN).First())];
        var network = new BasinNetwork(
            fit.Condition,
            fit.FrameTime,
            new([.. pairs.Select(pair => $"{pair.From}>{pair.To}")]),
            [.. fit.Occupancy.Select((share, state) => new BasinNetwork.Node(Of(state, row => row.ApparentRate), Of(state, row => row.Rate), share * time, fit.Fits.Count(member => member.Occupancy[state] > 0)))],
            [.. Enumerable.Range(0, k * k).Select(cell => rates.Switches(cell / k, cell % k).Sum(row => row.EventCount))])
        {
            SwitchRates = [.. Enumerable.Range(0, k * k).Select(cell => rates.MeanSwitchRate(cell / k, cell % k))],
        };
        return network.ToLandscape(fit.TraceCount, k > 1 && fit.Verdict == DisorderVerdict.Static
            ? ["Molecules do not clearly switch, so the occupancies count molecules, and FreeEnergy is not an equilibrium free energy."]
            : []);
    }
}
