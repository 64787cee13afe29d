using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Instruments;
using VbDcmm.Traces;

namespace VbDcmm.Bench;

/// <summary>From a simulated current to rates and their intervals: through its dwell list, and by the default fit of the trace.</summary>
internal sealed class IdealizingStudy : IBenchmark
{
    private const int Sets = 25;
    private const double Seconds = 3;

    public void Run(Workloads work)
    {
        int seed = 1000;
        foreach ((bool asList, int direction, double noise) in new[] { (true, 1, 0.2), (true, -1, 0.2), (false, 1, 0.2), (false, -1, 0.2), (true, 1, 0.4) })
        {
            SchemeFit Fit(TimeTrace trace) => Patch.Fit(Patch.Scheme, asList ? new HalfAmplitude().Idealize(trace) : trace);
            SchemeFit[] fits = [.. Enumerable.Range(0, Sets).Select(_ => Fit(Patch.Current(++seed, Seconds, direction, noise)))];
            Report($"{(asList ? "Dwell list" : "Trace")}, {(direction > 0 ? "outward" : "inward")}, noise {noise / 2} of the step", Patch.Scheme, fits);
        }
    }

    public static void Report(string title, SchemeDraft truth, SchemeFit[] fits)
    {
        double Ratio(SchemeParameter rate) => rate.Value / truth.Guess[rate.Name];
        SchemeParameter[] rates = [.. fits.SelectMany(fit => fit.Parameters)];
        IEnumerable<string> means = rates.GroupBy(rate => rate.Name).Select(own => $"{own.Key} {Math.Exp(own.Average(rate => Math.Log(Ratio(rate)))):F3}");
        int covered = rates.Count(rate => rate.Lower < truth.Guess[rate.Name] && truth.Guess[rate.Name] < rate.Upper);
        Console.WriteLine($"  {title}: mean over truth {string.Join(", ", means)}");
        Console.WriteLine($"    Of {rates.Length} rates, {rates.Count(rate => Math.Abs(Ratio(rate) - 1) < 0.1)} are within 10% and {covered} are covered. "
            + $"{fits.Count(fit => fit.Adequate == true)} of {fits.Length} fits are adequate");
    }
}
