using VbDcmm.Instruments.Frames.Filtering;

namespace VbDcmm.Tests.Fitting.Filtering;

/// <summary>The filter's sums, written for clarity: by the textbook recursion in logarithms, and over every path.</summary>
internal sealed class PlainHmm(double[] signal, LevelPosterior model, bool averaged)
{
    private readonly int n = model.Size;

    /// <summary>ln Z, and for each frame the probability of each step i * N + j into it.</summary>
    public (double LogZ, double[][] Pairs) ForwardBackward()
    {
        double[][] forward = new double[signal.Length + 1][], backward = new double[signal.Length + 1][];
        forward[0] = Each(n, _ => -Math.Log(n));
        backward[^1] = new double[n];
        for (int t = 0, back = signal.Length - 1; t < signal.Length; t++, back--)
        {
            forward[t + 1] = Each(n, j => LogSum(Each(n, i => forward[t][i] + LogWeight(t, i, j))));
            backward[back] = Each(n, i => LogSum(Each(n, j => backward[back + 1][j] + LogWeight(back, i, j))));
        }

        double logZ = LogSum(forward[^1]);
        return (logZ, [.. signal.Select((_, t) => Each(n * n, c => Math.Exp(forward[t][c / n] + LogWeight(t, c / n, c % n) + backward[t + 1][c % n] - logZ)))]);
    }

    public (double LogZ, double[][] Pairs) EveryPath()
    {
        double[][] pairs = [.. signal.Select(_ => new double[n * n])];
        double sum = 0;
        for (int code = 0; code < Math.Pow(n, signal.Length + 1); code++)
        {
            int[] path = [.. Enumerable.Range(0, signal.Length + 1).Select(t => code / (int)Math.Pow(n, t) % n)];
            double weight = Math.Exp(LogWeight(path)) / n;
            sum += weight;
            for (int t = 0; t < signal.Length; t++)
            {
                pairs[t][(path[t] * n) + path[t + 1]] += weight;
            }
        }

        return (Math.Log(sum), [.. pairs.Select(row => Each(n * n, c => row[c] / sum))]);
    }

    public double BestLogWeight()
    {
        var score = new double[n];
        for (int t = 0; t < signal.Length; t++)
        {
            score = Each(n, j => Each(n, i => score[i] + LogWeight(t, i, j)).Max());
        }

        return score.Max();
    }

    /// <summary>Of a path that starts with the level before the first frame.</summary>
    public double LogWeight(int[] path) => Enumerable.Range(0, signal.Length).Sum(t => LogWeight(t, path[t], path[t + 1]));

    public LevelTally Tally(double[][] pairs)
    {
        var tally = new LevelTally(n);
        Each(n * n, c => pairs.Sum(row => row[c])).CopyTo(tally.Steps, 0);
        int[] present = [.. Enumerable.Range(0, signal.Length).Where(t => !double.IsNaN(signal[t]))];
        for (int j = 0; j < n; j++)
        {
            double[] own = Each(signal.Length, t => Each(n, i => averaged && i != j ? 0 : Inlier(t, i, j)).Sum());
            tally.Frames[j] = present.Sum(t => own[t]);
            tally.Means[j] = present.Sum(t => own[t] * signal[t]) / (tally.Frames[j] + 1e-300);
            tally.Variances[j] = present.Sum(t => own[t] * Math.Pow(signal[t] - tally.Means[j], 2)) / (tally.Frames[j] + 1e-300);
        }

        tally.Outliers = present.Length - present.Sum(t => Each(n * n, c => Inlier(t, c / n, c % n)).Sum());
        tally.Straddlers = present.Length - tally.Outliers - tally.Frames.Sum();
        return tally;

        double Inlier(int t, int i, int j) => pairs[t][(i * n) + j] * Density(t, i, j) / (Density(t, i, j) + model.Outlier);
    }

    private static double[] Each(int count, Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];

    private static double LogSum(double[] logs) => logs.Max() is var most ? most + Math.Log(logs.Sum(log => Math.Exp(log - most))) : 0;

    private double Normal(int t, int level) => Math.Exp(model.LogPeaks[level] - (Math.Pow((signal[t] - model.Means[level]) / model.Widths[level], 2) / 2));

    private double Below(int t, int level) => MathNet.Numerics.Distributions.Normal.CDF(model.Straddles.Means[level], model.Straddles.Widths[level], signal[t]);

    private double Density(int t, int from, int to) =>
        averaged && from != to ? model.Inlier * Math.Abs(Below(t, from) - Below(t, to)) / model.Straddles.Area(from, to) : Normal(t, to);

    private double LogWeight(int t, int from, int to) =>
        Math.Log(model.Steps[(from * n) + to] * (double.IsNaN(signal[t]) ? 1 : Density(t, from, to) + model.Outlier));
}
