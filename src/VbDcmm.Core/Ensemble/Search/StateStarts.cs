using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Search;

/// <summary>Starts for the states.</summary>
internal sealed class StateStarts
{
    private const double StartSwitch = 1e-3;
    private const int BirthCount = 3;

    private readonly EvidenceSettings settings;
    private readonly FilteredTrace[] paths;
    private readonly DcmmFit[] scans;
    private readonly double[] oneState;

    // The transition counts of each state that a trace shows alone. They are the two ends of its kinetic arrows, if it has any.
    private readonly double[][] stretches;

    /// <summary>Runs the two-stage analysis on the level paths of the fit with one state.</summary>
    public StateStarts(Sweeper sweeper, Ascent flat, EvidenceSettings settings)
    {
        this.settings = settings;
        oneState = flat.Pass.Counts[flat.Estimate.Shape.TransitionStart..];
        paths = [.. TraceDecoder.DecodeAll(sweeper, flat, StateDecoder.Viterbi).Select(decoded => decoded.Filtered)];
        EvidenceSettings quick = settings with { MinStateCount = 1, MaxStateCount = paths.Length > 1 ? 3 : settings.MaxStateCount, Restarts = 16, MaxIterations = 100, Tolerance = 0.01 };
        scans = sweeper.Map(paths.Length, trace => EvidenceScan.Run(paths[trace], quick, sweeper.Cancellation));
        stretches = [.. scans.SelectMany(scan => Transitions(scan).Take(scan.StateCount))];
    }

    /// <summary>The smaller model with one state cut in two: along each level's exit rate, and along all together.</summary>
    public static IEnumerable<Estimate> Splits(Ascent smaller, ChainShape shape) =>
        from state in Enumerable.Range(0, shape.K - 1)
        from direction in Enumerable.Range(-2, shape.N + 2)
        select Rearranged(smaller, shape, [.. Enumerable.Range(0, shape.K - 1), state], (x, i, j) => (direction, x == state ? -1 : x == shape.K - 1 ? 1 : 0) switch
        {
            (_, 0) => 1,
            (-2, int side) => side < 0 ? 0.1 : 1.5,
            (-1, int side) => Math.Exp(0.5 * side * Math.Sign(j - i)),
            (_, int side) => i == direction ? Math.Exp(0.8 * side) : 1,
        });

    /// <summary>The larger model without each of its states in turn.</summary>
    public static IEnumerable<Estimate> Drops(Ascent larger, ChainShape shape) =>
        Enumerable.Range(0, shape.K + 1).Select(dropped => Rearranged(larger, shape, [.. Enumerable.Range(0, shape.K + 1).Where(x => x != dropped)], (_, _, _) => 1));

    /// <summary>The smaller model with a new state, for each of the few kinds of stretch that it explains worst. A rare state is no split of a common one.</summary>
    public IEnumerable<Estimate> Births(Ascent smaller, ChainShape shape)
    {
        int n = shape.N, busiest = Enumerable.Range(0, shape.K - 1).MaxBy(x => smaller.Estimate.Shape.Frames(smaller.Pass.Counts, x));
        double[] means = smaller.Estimate.MeanTransitions;
        List<double[]> logs = [.. means.Select(mean => Math.Log(mean)).Chunk(n * n)];
        double[][] points = Points(n), options = [.. points.Where((_, at) => at % (1 + (points.Length / 300)) == 0).Select(point => LogChances(point, n))];
        for (int birth = 0; birth < Math.Min(BirthCount, options.Length); birth++)
        {
            double[] costs = [.. points.Select(point => logs.Min(log => Cost(point, log)))];
            double[] born = options.MaxBy(option => points.Select((point, at) => Math.Max(0, costs[at] - Cost(point, option) - 1)).Sum())!;
            logs.Add(born);
            yield return Rearranged(smaller, shape, [.. Enumerable.Range(0, shape.K - 1), busiest], (x, i, j) => x < shape.K - 1 ? 1
                : Math.Exp(born[(i * n) + j] - born[i * (n + 1)]) * means[(busiest * n * n) + (i * (n + 1))] / means[(((busiest * n) + i) * n) + j]);
        }
    }

    /// <summary>Clusters of what single traces show, and random windows of the level paths.</summary>
    public IEnumerable<Estimate> FromData(ChainShape shape, NoiseModel noise, int restarts)
    {
        var random = new SeededRandom(settings.Seed, (7L << 40) + shape.K);
        IEnumerable<double[][]> twoStage = scans.Length == 1
            ? scans[0].Models.Where(model => model.ModelSize == shape.K).Select(Transitions)
            : Enumerable.Range(0, stretches.Length >= shape.K ? 3 : 0).Select(_ => Cluster(shape, random));
        IEnumerable<double[][]> windows = Enumerable.Range(0, restarts).Select(_ => Enumerable.Range(0, shape.K).Select(_ => Window(shape.N, random)).ToArray());
        return [.. twoStage.Concat(windows).Select(states => Estimate.Start(shape, noise, FromTransitions(shape, states)))];
    }

    private static double Cost(double[] counts, double[] logChances)
    {
        double cost = 0;
        for (int cell = 0; cell < counts.Length; cell++)
        {
            cost -= counts[cell] * logChances[cell];
        }

        return cost;
    }

    private static double[][] Transitions(DcmmFit fit) =>
        [.. Enumerable.Range(0, fit.ModelSize).Select(x => fit.Posterior.Transitions(x).ToArray().Zip(fit.Prior.Transitions(x).ToArray(), (all, prior) => Math.Max(0, all - prior)).ToArray())];

    /// <summary>State x of the result is state sources[x] of the fit, with its transitions multiplied by a factor.</summary>
    private static Estimate Rearranged(Ascent fit, ChainShape shape, int[] sources, Func<int, int, int, double> factor)
    {
        ChainShape old = fit.Estimate.Shape;
        double[] before = fit.Pass.Counts, counts = new double[shape.Size], means = fit.Estimate.MeanTransitions;
        int n = shape.N;
        double Share(int x) => 1.0 / sources.AsSpan().Count(sources[x]);
        for (int x = 0; x < shape.K; x++)
        {
            for (int i = 0; i < n; i++)
            {
                double steps = Share(x) * RowMath.Sum(old.TransitionRow(before, sources[x], i));
                counts[(x * n) + i] = Share(x) * before[(sources[x] * n) + i];
                for (int j = 0; j < n; j++)
                {
                    shape.TransitionRow(counts, x, i)[j] = steps * means[(((sources[x] * n) + i) * n) + j] * (i == j ? 1 : factor(x, i, j));
                }

                for (int y = 0; y < shape.K; y++)
                {
                    shape.SwitchRow(counts, i, x)[y] = y == x ? steps
                        : sources[y] == sources[x] ? StartSwitch * steps
                        : (Share(x) * Share(y) * old.SwitchRow(before, i, sources[x])[sources[y]]) + (0.02 * StartSwitch * steps);
                }
            }
        }

        // A state that is not changed keeps what was learned about its scatter, and each trace's own rates in it.
        var start = Estimate.Start(shape, fit.Estimate.Noise, counts);
        for (int x = 0, cells = n * n; x < shape.K && shape.PerTrace && old.PerTrace; x++)
        {
            if (Enumerable.Range(0, cells).All(cell => factor(x, cell / n, cell % n) == 1))
            {
                Array.Copy(fit.Estimate.Weights, sources[x] * cells, start.Weights, x * cells, cells);
                for (int trace = 0; trace < fit.Pass.LnZ.Length; trace++)
                {
                    Array.Copy(fit.Estimate.Own, ((trace * old.K) + sources[x]) * cells, start.Own, ((trace * shape.K) + x) * cells, cells);
                }
            }
        }

        return start;
    }

    /// <summary>The rates of a few counts, drawn a little toward the whole ensemble's.</summary>
    private double[] Chances(double[] counts, int n) =>
    [
        .. counts.Chunk(n).Zip(oneState.Chunk(n), (own, all) => own.Zip(all, (a, b) => a + (10 * (b + 1) / (all.Sum() + n))).ToArray())
            .SelectMany(row => row.Select(weight => weight / row.Sum())),
    ];

    private double[] FromTransitions(ChainShape shape, double[][] states)
    {
        double[] counts = new double[shape.Size];
        double steps = Math.Max(1000, oneState.Sum() / shape.SwitchStart);
        counts.AsSpan(0, shape.SwitchStart).Fill(1);
        for (int x = 0; x < shape.K; x++)
        {
            Array.ConvertAll(Chances(states[x], shape.N), chance => steps * chance).CopyTo(counts, shape.TransitionStart + (x * shape.N * shape.N));
            for (int i = 0; i < shape.N; i++)
            {
                shape.SwitchRow(counts, i, x).Fill(StartSwitch * steps / (shape.K - 1));
                shape.SwitchRow(counts, i, x)[x] = steps;
            }
        }

        return counts;
    }

    private double[] Window(int n, Random random)
    {
        ReadOnlySpan<byte> levels = paths[random.Next(paths.Length)].LevelPath.Span;
        int length = Math.Min(levels.Length, (int)(30 * Math.Pow(Math.Max(levels.Length / 60.0, 4), random.NextDouble())));
        levels = levels.Slice(random.Next(levels.Length - length + 1), length);
        double[] counts = new double[n * n];
        for (int t = 1; t < levels.Length; t++)
        {
            if (levels[t - 1] > 0 && levels[t] > 0)
            {
                counts[((levels[t - 1] - 1) * n) + levels[t] - 1]++;
            }
        }

        return counts;
    }

    /// <summary>The stretches, each weighing as no more than 20 transitions, since molecules scatter.</summary>
    private double[][] Points(int n) =>
        [.. stretches.Select(counts => Array.ConvertAll(counts, count => count / (1 + (counts.Where((_, cell) => cell / n != cell % n).Sum() / 20))))];

    private double[] LogChances(double[] counts, int n) => Array.ConvertAll(Chances(counts, n), Math.Log);

    /// <summary>k-means++ with the deviance as distance.</summary>
    private double[][] Cluster(ChainShape shape, Random random)
    {
        double[][] points = Points(shape.N);
        double[] Logs(double[] counts) => LogChances(counts, shape.N);
        double[] least = [.. points.Select(point => Cost(point, Logs(point)))];
        double[][] centres = [points[random.Next(points.Length)]];
        while (centres.Length < shape.K)
        {
            double[][] logs = [.. centres.Select(Logs)];
            centres = [.. centres, points[MathNet.Numerics.Distributions.Categorical.Sample(random, [.. points.Select((point, at) => Math.Max(1e-6, logs.Min(log => Cost(point, log)) - least[at]))])]];
        }

        for (int round = 0; round < 10; round++)
        {
            double[][] logs = [.. centres.Select(Logs)];
            ILookup<int, double[]> members = points.ToLookup(point => Enumerable.Range(0, shape.K).MinBy(x => Cost(point, logs[x])));
            centres = [.. centres.Select((centre, x) => members[x].Any() ? [.. centre.Select((_, cell) => members[x].Sum(point => point[cell]))] : centre)];
        }

        return centres;
    }
}
