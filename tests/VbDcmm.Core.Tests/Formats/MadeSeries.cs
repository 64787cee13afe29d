using System.Globalization;
using MathNet.Numerics.Distributions;

namespace VbDcmm.Tests.Formats;

/// <summary>Series with a known meaning, for tables whose right reading is therefore known.</summary>
internal sealed class MadeSeries(int seed, int frames = 300)
{
    public Random Random { get; } = new(seed);

    public static string Text(IEnumerable<double[]> columns, string[] names = null, bool sideways = false, char mark = '\t')
    {
        string[][] cells = [.. columns.Select((column, c) => (names is null ? [] : new[] { names[c] }).Concat(column.Select(Cell)).ToArray())];
        IEnumerable<IEnumerable<string>> lines = sideways ? cells : cells[0].Select((_, row) => cells.Select(column => column[row]));
        return string.Concat(lines.Select(line => string.Join(mark, line) + "\n"));
    }

    public static double[] Fret(double[] donor, double[] acceptor) => [.. donor.Zip(acceptor, (d, a) => d + a == 0 ? double.NaN : a / (d + a))];

    public double Between(double low, double high) => low * Math.Pow(high / low, Random.NextDouble());

    public double[] Times(double step = 0.1, int decimals = 6) => [.. Enumerable.Range(0, frames).Select(t => Math.Round(t * step, decimals))];

    /// <summary>A path of 0 and 1.</summary>
    public double[] Path(double flip = 0.05)
    {
        int state = Random.Next(2);
        return [.. Enumerable.Range(0, frames).Select(_ => (double)(state ^= Random.NextDouble() < flip ? 1 : 0))];
    }

    public double[] Noisy(double[] path, double low, double high, double noise) =>
        [.. path.Select(state => Math.Round(low + ((high - low) * state) + Normal.Sample(Random, 0, noise), 4))];

    /// <summary>Photon counts or a camera's reading of them; a molecule that may be still, bleach, or have no acceptor.</summary>
    public (double[] Donor, double[] Acceptor) Light(double[] path)
    {
        bool camera = Random.Next(3) > 0;
        (double total, double gain, double offset) = (Between(camera ? 30 : 3, 2000), Between(1, 20), Random.Next(3) == 0 ? Between(50, 1000) : 0);
        (double low, double high) = Random.Next(10) == 0 ? (0.03, 0.03) : (Between(0.05, 0.4), Between(0.5, 0.95));
        int Bleach() => Random.Next(3) == 0 ? Random.Next(frames / 4, frames) : frames;
        (int donorEnd, int acceptorEnd) = (Bleach(), Bleach());
        double Efficiency(int t) => t < acceptorEnd ? low + ((high - low) * path[t]) : 0.03;
        double[] Channel(Func<int, double> share) => [.. path.Select((_, t) => Poisson.Sample(Random, 0.3 + (t < donorEnd ? total * share(t) : 0)))
            .Select(count => camera ? Math.Round(offset + (gain * (count + Normal.Sample(Random, 0, 6))), 2) : count)];
        return (Channel(t => 1 - Efficiency(t)), Channel(Efficiency));
    }

    private static string Cell(double value) => value.ToString(CultureInfo.InvariantCulture);
}
