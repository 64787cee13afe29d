using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;

namespace VbDcmm.Fitting;

/// <summary>The evidence for each spread of one parameter between molecules, with each molecule's likelihood taken as normal in its offset.</summary>
internal sealed class SpreadProfile
{
    /// <summary>A spread is learned afresh until that would gain less than this many nats.</summary>
    public const double Tolerance = 0.5;

    // The spreads that are tried, as multiples of the prior's mean: a geometric grid.
    private const double Least = 0.004, Most = 8;
    private const int GridSize = 80;

    private readonly double[] information, pull;

    public SpreadProfile(Posterior posterior, int scattered)
    {
        Model model = posterior.Model;
        Scatter scatter = posterior.Scatters[scattered];
        information = new double[model.RecordingCount];
        pull = new double[model.RecordingCount];
        for (int recording = 0; recording < pull.Length; recording++)
        {
            int index = model.OffsetStart(scattered) + recording;
            double offset = posterior.Position[index];
            double slope = posterior.Gradient[index] + (offset / (scatter.Spread * scatter.Spread));
            information[recording] = scatter.KeptInformation * posterior.Information[index];
            pull[recording] = slope + (information[recording] * offset);
        }

        Parameter parameter = model.Parameters[model.Scattered[scattered]];
        double scale = parameter.Scatter;
        double ratio = Math.Log(Math.Min(Most, parameter.MostScatter / scale) / Least) / (GridSize - 1);
        double[] spreads = [.. Enumerable.Range(0, GridSize).Select(step => scale * Least * Math.Exp(step * ratio))];
        double here = LogMarginal(scatter.Spread);
        double[] logDensities = Array.ConvertAll(spreads, spread => LogMarginal(spread) - here - (spread / scale));
        double top = logDensities.Max();
        Best = spreads[Array.IndexOf(logDensities, top)];
        Gain = top + (scatter.Spread / scale);

        // A wider spread is an extrapolation. It guides the climb, but its gain is no evidence until the climb has found it.
        double[] found =
            [.. spreads.Zip(logDensities, (spread, density) => spread > scatter.Spread ? Math.Min(density, Tolerance - (spread / scale)) : density)];
        double peak = found.Max();
        double integral = spreads.Zip(found, (spread, density) => Math.Exp(density - peak) * spread * ratio / scale).Sum();
        LogOccam = peak + Math.Log(integral) - Enumerable.Range(0, pull.Length).Sum(recording => Penalty(recording, scatter.Spread));
    }

    /// <summary>The most probable spread.</summary>
    public double Best { get; }

    /// <summary>What moving to it would gain, in nats.</summary>
    public double Gain { get; }

    /// <summary>What integrating over the offsets and the spread adds to the log posterior.</summary>
    public double LogOccam { get; }

    /// <summary>What one molecule's freedom to differ costs, in nats.</summary>
    public double Penalty(int recording, double spread) => Math.Log(1 + (information[recording] * spread * spread)) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogMarginal(double spread)
    {
        double variance = spread * spread;
        double sum = 0;
        double product = 1;
        for (int recording = 0; recording < pull.Length; recording++)
        {
            double widening = 1 + (information[recording] * variance);
            sum += pull[recording] * pull[recording] * variance / widening;
            product *= widening;
            if (product > 1e200)
            {
                sum -= Math.Log(product);
                product = 1;
            }
        }

        return (sum - Math.Log(product)) / 2;
    }
}
