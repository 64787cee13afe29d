using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Bench.Rivals;

/// <summary>The double chain model by maximum likelihood (Baum-Welch), beside the evidence, for K = 1 to 5.</summary>
internal sealed class RivalLikelihood : IBenchmark
{
    private const int TraceCount = 20, Restarts = 4, PassLimit = 300;

    public void Run(Workloads work)
    {
        var rows = work.TwoStatePaths.Take(TraceCount).AsParallel().Select((path, index) =>
        {
            DcmmFit[] fits = [.. EvidenceScan.Run(path, new()).Models];
            double[] likelihood = [.. fits.Select(fit => Starts(fit, new(index, fit.ModelSize)).Max(start => Climb(path.LevelPath, start)))];

            // K(K - 1) switch probabilities and 2K transition probabilities.
            double[] bic = [.. likelihood.Select((value, i) => value - (0.5 * (i + 1) * (i + 2) * Math.Log(path.LevelPath.Count)))];
            return new[] { likelihood, bic, [.. fits.Select(fit => fit.Evidence)] };
        }).ToArray();
        Console.WriteLine($"  {TraceCount} TwoState traces of 4,400 frames. Mean gain over K = 1 in nats, and (traces whose best is there), for K = 1 to 5");
        foreach (var (name, score) in new[] { ("Log likelihood", 0), ("The same less BIC's penalty", 1), ("Evidence G", 2) })
        {
            Console.WriteLine($"  {name,-28}" + string.Concat(Enumerable.Range(0, 5).Select(k =>
                $"{rows.Average(row => row[score][k] - row[score][0]),8:F1} ({rows.Count(row => row[score][k] == row[score].Max()),2})")));
        }
    }

    /// <summary>The variational answer, so that the rival does no worse than it, and random starts.</summary>
    private static IEnumerable<ChainTable> Starts(DcmmFit fit, SeededRandom random)
    {
        yield return fit.Posterior.Normalized();
        for (int start = 0; start < Restarts; start++)
        {
            var table = new ChainTable(fit.ModelSize, 2);
            for (int row = 0; row < table.RowCount; row++)
            {
                for (int cell = 0; cell < table.Row(row).Length; cell++)
                {
                    double stay = row == 0 ? 0 : row <= fit.ModelSize ? (cell == row - 1 ? 200 : 0) : cell == (row - fit.ModelSize - 1) % 2 ? 20 : 0;
                    table.Row(row)[cell] = stay - Math.Log(1 - random.NextDouble());
                }
            }

            yield return table.Normalized();
        }
    }

    private static double Climb(FramePath levels, ChainTable model)
    {
        int k = model.StateCount;
        var chain = new PairChain(levels, k);
        (int Pair, int From, int To)[] cells =
            [.. from pair in Enumerable.Range(0, PairChain.PairCount) from i in Enumerable.Range(0, k) from j in Enumerable.Range(0, k) select (pair, i, j)];
        double last = double.NegativeInfinity;
        for (int pass = 0; ; pass++)
        {
            foreach (var (pair, i, j) in cells)
            {
                chain.Matrices[pair][(i * k) + j] = model.Transitions(i)[pair] * model.SwitchRow(i)[j];
            }

            double likelihood = chain.Filter(model.Initial);
            if (!(likelihood > last - 1e-6))
            {
                throw new InvalidOperationException("A Baum-Welch pass lowered the likelihood.");
            }

            if (likelihood - last < 1e-3 || pass == PassLimit)
            {
                return likelihood;
            }

            var (counts, first) = chain.Smooth();
            var sums = new ChainTable(k, 2);
            Array.Fill(sums.Values, 1e-12);
            first.CopyTo(sums.Initial);
            foreach (var (pair, i, j) in cells)
            {
                sums.Transitions(i)[pair] += counts[pair][(i * k) + j];
                sums.SwitchRow(i)[j] += counts[pair][(i * k) + j];
            }

            (model, last) = (sums.Normalized(), likelihood);
        }
    }
}
