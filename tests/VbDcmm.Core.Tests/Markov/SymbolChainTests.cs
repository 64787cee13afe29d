using VbDcmm.Markov.Symbols;
using VbDcmm.Numerics;
using VbDcmm.Tests.Numerics;

namespace VbDcmm.Tests.Markov;

public class SymbolChainTests : ILaneCheck
{
    private const int Alphabet = 3;

    [Fact]
    public void Every_size_and_width_gives_the_plain_forward_algorithm_and_its_slopes() => EveryLaneType.Check(this);

    void ILaneCheck.Run<TV>()
    {
        var random = new Random(1);
        int[] sizes = TV.IsSingle ? [] : [1, 2, 3, 5, 8, 11, 18, 23, 41];
        foreach (int n in sizes)
        {
            byte[] symbols = [.. Enumerable.Range(0, 100 + n).SelectMany(_ => Enumerable.Repeat((byte)random.Next(Alphabet), 1 + random.Next(6)))];
            double[] matrices = [.. Enumerable.Range(0, Alphabet * n * n).Select(_ => Math.Pow(random.NextDouble(), 4) / n)];
            double[] first = [.. Enumerable.Range(0, n).Select(_ => random.NextDouble())];
            (double[] slopes, double[] firstSlopes) = (new double[matrices.Length], new double[n]);
            using var scratch = new Scratch();
            double found = SymbolChain.Of<TV>(PackedSymbols.Of(symbols, Alphabet), n, scratch).Run(matrices, first, slopes, firstSlopes);

            double Plain() => Forward(symbols, matrices, first);
            Assert.Equal(Plain(), found, 1e-8);
            foreach ((double[] values, double[] theirSlopes) in new[] { (matrices, slopes), (first, firstSlopes) })
            {
                int place = random.Next(values.Length);
                Assert.Equal(LogSlope(Plain, values, place), values[place] * theirSlopes[place], 1e-5);
            }
        }
    }

    private static double LogSlope(Func<double> function, double[] values, int place)
    {
        const double Step = 1e-4;
        double kept = values[place];
        double At(double logFactor)
        {
            values[place] = kept * Math.Exp(logFactor);
            double result = function();
            values[place] = kept;
            return result;
        }

        return (At(Step) - At(-Step)) / (2 * Step);
    }

    private static double Forward(byte[] symbols, double[] matrices, double[] chances)
    {
        int n = chances.Length;
        double logLikelihood = 0;
        foreach (byte symbol in symbols)
        {
            double[] next =
                [.. Enumerable.Range(0, n).Select(to => chances.Select((chance, from) => chance * matrices[(((symbol * n) + from) * n) + to]).Sum())];
            double sum = next.Sum();
            chances = Array.ConvertAll(next, chance => chance / sum);
            logLikelihood += Math.Log(sum);
        }

        return logLikelihood;
    }
}
