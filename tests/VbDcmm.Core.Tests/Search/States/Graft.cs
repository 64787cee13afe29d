using MathNet.Numerics.Statistics;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Search.States;

/// <summary>
/// Known kinetics in measured noise. Of each measured molecule, the frames whose two neighbours lie on one side of the midpoint are
/// a tape of noise for that level. A simulated path gets the tape of the level that it shows.
/// </summary>
internal sealed class Graft
{
    private const int ShortestTape = 30;

    private readonly List<(double[] Levels, double[][] Tapes, int FrameCount)> molecules = [];

    public Graft(IEnumerable<TimeTrace> measured, double midpoint)
    {
        foreach (TimeTrace trace in measured)
        {
            double[] signal = [.. trace.Signal.Where(double.IsFinite)];
            ILookup<bool, double> steady = Enumerable.Range(1, signal.Length - 2)
                .Where(t => signal[t - 1] > midpoint == signal[t + 1] > midpoint)
                .ToLookup(t => signal[t - 1] > midpoint, t => signal[t]);
            double[][] frames = [[.. steady[false]], [.. steady[true]]];
            if (frames.All(own => own.Length >= ShortestTape))
            {
                double[] levels = Array.ConvertAll(frames, own => own.Median());
                molecules.Add((levels, [.. frames.Zip(levels, (own, level) => own.Select(value => value - level).ToArray())], signal.Length));
            }
        }
    }

    /// <param name="rates">Per frame: 1>2 and 2>1 for each state.</param>
    /// <param name="switchRate">Per frame.</param>
    /// <param name="seed">Of the paths, and of where the tapes start.</param>
    /// <param name="rateSpread">The scatter of ln(rate) between molecules.</param>
    /// <param name="every">Takes only every so-many-th molecule.</param>
    public TimeTrace[] Make(double[] rates, double switchRate, int seed, double rateSpread = 0, int every = 1)
    {
        TraceModel model = TraceModel.FromRates([0, 1], rates, [switchRate]).WithNoise(0);
        var simulator = new Simulator(model with { FrameTime = 1, Exposure = FrameExposure.Averaged, RateSpread = rateSpread });
        var random = new Random(seed);
        return [.. molecules.Where((_, index) => index % every == 0).Select((molecule, index) =>
        {
            TimeTrace path = simulator.Simulate(molecule.FrameCount, seed, index);
            int[] places = Array.ConvertAll(molecule.Tapes, tape => random.Next(tape.Length));
            double Noise(int level) => molecule.Tapes[level][places[level]++ % molecule.Tapes[level].Length];
            double[] signal = [.. path.Signal.Select(mean => double.Lerp(molecule.Levels[0], molecule.Levels[1], mean) + Noise(mean > 0.5 ? 1 : 0))];
            return new TimeTrace(path.Name, signal, frameTime: 1);
        })];
    }
}
