using System.Runtime.CompilerServices;
using VbDcmm.Numerics;

namespace VbDcmm.Markov.Frames;

/// <summary>
/// The product of the matrices of a piece of a long record, which lets the pieces run side by side and still give the exact
/// answer. Once the chain has forgotten where it began the product has rank one, so the middle of a piece is usually skipped.
/// </summary>
internal sealed unsafe class Transfer<TV>(ManyForward<TV> chain, Scratch scratch) where TV : unmanaged, ILanes<TV>
{
    // Rows that agree this closely, relatively, are one row: a little over single precision's rounding.
    private const double Agreement = 2e-5;
    private const int FramesBetweenChecks = 4 * Block.Length;

    private readonly int n = chain.NodeCount;

    /// <summary>Each lane's product in row order, up to a factor.</summary>
    /// <param name="frames">A whole number of blocks.</param>
    /// <param name="headFrames">For each lane, its own frames if a piece comes before it, and otherwise 0.</param>
    /// <param name="continues">For each lane, whether a piece comes after it.</param>
    public double[][] Products(int frames, int[] headFrames, bool[] continues)
    {
        TV* head = Identity();
        int done = 0;
        while (done < frames && (done == 0 || !HasForgotten(head, lane => headFrames[lane] > done || continues[lane], headFrames.Length)))
        {
            done = Run(head, done, Math.Min(frames, done + FramesBetweenChecks));
        }

        for (int window = 2 * done; continues.Contains(true) && done < frames; window *= 3)
        {
            if (frames - window <= done)
            {
                done = Run(head, done, frames);
                break;
            }

            TV* tail = Identity();
            Run(tail, frames - window, frames);
            if (HasForgotten(tail, lane => continues[lane], continues.Length))
            {
                return Read(head, tail, continues);
            }
        }

        return Read(head, head, continues);
    }

    private TV* Identity()
    {
        TV* rows = scratch.TakeCleared<TV>(chain.VectorCount * chain.VectorLength);
        for (int row = 0; row < chain.VectorCount; row++)
        {
            rows[(row * chain.VectorLength) + (row % n)] = TV.Of(1);
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Run(TV* rows, int start, int end)
    {
        for (; start < end; start += Block.Length)
        {
            chain.Advance(rows, start);
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasForgotten(TV* rows, Func<int, bool> matters, int laneCount)
    {
        TV worst = default;
        TV firstSum = Sum(rows);
        for (TV* row = rows + chain.VectorLength; row < rows + (n * chain.VectorLength); row += chain.VectorLength)
        {
            TV scale = firstSum / Sum(row);
            for (int node = 0; node < n; node++)
            {
                TV ratio = row[node] * scale / rows[node];
                worst = LaneMath.Max(worst, LaneMath.Max(ratio - TV.Of(1), TV.Of(1) - ratio));
            }
        }

        for (int lane = 0; lane < laneCount; lane++)
        {
            if (Lanes.Get(worst, lane) > Agreement && matters(lane))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TV Sum(TV* row)
    {
        TV sum = default;
        for (int node = 0; node < n; node++)
        {
            sum += row[node];
        }

        return sum;
    }

    /// <summary>Each row has the size of the head's, and the shape of the tail's.</summary>
    private double[][] Read(TV* head, TV* tail, bool[] continues)
    {
        var products = new double[continues.Length][];
        double[] logSizes = new double[n];
        for (int lane = 0; lane < continues.Length; lane++)
        {
            for (int from = 0; from < n; from++)
            {
                TV* row = head + (from * chain.VectorLength);
                logSizes[from] = Math.Log(Lanes.Get(Sum(row), lane)) + (LaneMath.Ln2 * Lanes.Get(row[n], lane));
            }

            double largest = logSizes.Max();
            products[lane] = new double[n * n];
            for (int from = 0; from < n; from++)
            {
                TV* row = tail + (from * chain.VectorLength);
                double size = Math.Exp(logSizes[from] - largest) / Lanes.Get(Sum(row), lane);
                for (int to = 0; to < n; to++)
                {
                    products[lane][(from * n) + to] = size * Lanes.Get(row[to], lane);
                }
            }
        }

        return products;
    }
}
