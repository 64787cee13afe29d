using System.Runtime.CompilerServices;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Paper.Evidence;

/// <summary>One variational double chain model in each lane, and the two halves of a pass. Tables are as <see cref="ChainTable.Values"/>.</summary>
internal sealed unsafe class LaneModels<TV> where TV : unmanaged, ILanes<TV>
{
    private readonly PackedChain<TV> chain;
    private readonly int stateCount, levelCount;
    private readonly TV divergenceAtPrior;

    public LaneModels(PackedPath path, ChainTable prior, Scratch scratch)
    {
        (stateCount, levelCount, Size, RowCount) = (prior.StateCount, prior.LevelCount, prior.Values.Length, prior.RowCount);
        chain = PackedChain<TV>.Create(path, stateCount, scratch);
        Prior = scratch.Take<TV>(4 * Size);
        Counts = Prior + Size;
        Weights = Counts + Size;
        Expected = Weights + Size;
        for (int e = 0; e < Size; e++)
        {
            Prior[e] = TV.Of(prior.Values[e]);
            Counts[e] = default;
        }

        // Every state has the same prior, so one state's rows stand for all.
        int k = stateCount;
        TV perState = RowTerm(Counts, start: k, k);
        for (int level = 0; level < levelCount; level++)
        {
            perState += RowTerm(Counts, start: (k * (k + 1)) + (level * levelCount), levelCount);
        }

        divergenceAtPrior = TV.MulAdd(TV.Of(k), perState, RowTerm(Counts, start: 0, k));
    }

    public int Size { get; }

    public int RowCount { get; }

    public TV* Prior { get; }

    /// <summary>W - u: the counts behind <see cref="Weights"/>.</summary>
    public TV* Counts { get; }

    public TV* Weights { get; }

    /// <summary>The expected counts under <see cref="Weights"/>.</summary>
    public TV* Expected { get; }

    [MethodImpl(AggressiveInlining)]
    public int RowLength(int row) => row <= stateCount ? stateCount : levelCount;

    /// <summary>Forward-backward: sets <see cref="Expected"/> and returns ln Z.</summary>
    public TV Expect()
    {
        TV lnZ = Forward();
        Backward();
        return lnZ;
    }

    /// <summary>The first half of <see cref="Expect"/>, which is enough for the bound.</summary>
    public TV Forward() => chain.Forward(Weights);

    public void Backward() => chain.Backward(Expected);

    /// <summary>Sets each weight to exp(digamma(W) - digamma(its row's sum)).</summary>
    [MethodImpl(AggressiveOptimization)]
    public void UpdateWeights()
    {
        TV* prior = Prior, counts = Counts, weights = Weights;
        for (int row = 0, start = 0; row < RowCount; row++)
        {
            int end = start + RowLength(row);
            TV total = default;
            for (int e = start; e < end; e++)
            {
                total += prior[e] + counts[e];
            }

            TV totalRest = LaneGamma<TV>.DigammaRest(total, out _, out TV inverse);
            for (; start < end; start++)
            {
                TV w = prior[start] + counts[start];
                weights[start] = (w + TV.Of(LaneGamma<TV>.Shift)) * inverse * LaneMath.Exp(LaneGamma<TV>.DigammaRest(w, out _, out _) - totalRest);
            }
        }
    }

    /// <summary>The KL divergence of the Dirichlets that these counts stand for from their priors.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TV Divergence(TV* counts)
    {
        TV sum = default;
        for (int row = 0, start = 0; row < RowCount; start += RowLength(row++))
        {
            sum += RowTerm(counts, start, RowLength(row));
        }

        return sum - divergenceAtPrior;
    }

    [MethodImpl(AggressiveInlining)]
    public static void Put(TV* table, int lane, ReadOnlySpan<double> values)
    {
        for (int e = 0; e < values.Length; e++)
        {
            Lanes.Set(ref table[e], lane, values[e]);
        }
    }

    public double[] Take(TV* table, int lane)
    {
        double[] values = new double[Size];
        for (int e = 0; e < values.Length; e++)
        {
            values[e] = Lanes.Get(table[e], lane);
        }

        return values;
    }

    /// <summary>One row's divergence, up to a term in its prior alone.</summary>
    [MethodImpl(AggressiveOptimization)]
    private TV RowTerm(TV* counts, int start, int length)
    {
        TV sum = default, priorTotal = default, countTotal = default;
        for (int e = start; e < start + length; e++)
        {
            priorTotal += Prior[e];
            countTotal += counts[e];
            sum += LaneGamma<TV>.DivergenceTerm(Prior[e], counts[e]);
        }

        return sum - LaneGamma<TV>.DivergenceTerm(priorTotal, countTotal);
    }
}
