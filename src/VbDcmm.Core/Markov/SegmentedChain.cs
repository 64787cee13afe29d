using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Markov;

/// <summary>
/// Exact forward-backward and Viterbi on one long signal, with a segment in each lane. The product of a segment's matrices
/// needs nothing from its neighbours; those products give the messages at every segment's ends, and then the segments are
/// independent. Only one block's messages are ever stored. The value before the first frame is equally likely to be any.
/// </summary>
internal sealed unsafe class SegmentedChain<TV>(SegmentedSignal<TV> signal, int largestSize, Scratch scratch, CancellationToken cancellation)
    where TV : unmanaged, ILanes<TV>
{
    private readonly TV* weights = scratch.Take<TV>(signal.RowCount * largestSize * largestSize);
    private readonly TV* forward = scratch.Take<TV>((signal.RowCount + 1) * largestSize);
    private readonly TV* products = scratch.Take<TV>(signal.BlockCount * largestSize * largestSize);
    private readonly TV* before = scratch.Take<TV>(signal.BlockCount * largestSize);
    private readonly TV* after = scratch.Take<TV>(signal.BlockCount * largestSize);
    private readonly TV* spare = scratch.Take<TV>(largestSize);

    /// <summary>Hands the model every frame's posterior, and returns ln Z.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Pass(IFrameModel<TV> model)
    {
        int n = model.Size;
        double logZ = -Math.Log(n);
        for (int block = 0; block < signal.BlockCount; block++)
        {
            Weigh(model, block);
            logZ += LaneMath.Ln2 * Lanes.Sum(SegmentSweeps.Multiply(n, signal.RowCount, weights, products + (block * n * n), spare));
        }

        logZ += Stitch(n, before, reverse: false);
        Stitch(n, after, reverse: true);
        for (int block = signal.BlockCount - 1; block >= 0; block--)
        {
            if (block < signal.BlockCount - 1)
            {
                Weigh(model, block);
            }

            new Span<TV>(before + (block * n), n).CopyTo(new(forward, n));
            SegmentSweeps.Forward(n, signal.RowCount, weights, forward);
            SegmentSweeps.Backward(n, signal.RowCount, weights, forward, after + (block * n), spare);
            Pad(n, block, diagonal: 0);
            model.Collect(signal.Block(block), signal.RowCount, weights);
        }

        return logZ;
    }

    /// <summary>The most probable path: the value at the end of each frame, counted from 0.</summary>
    [MethodImpl(AggressiveOptimization)]
    public byte[] Viterbi(IFrameModel<TV> model)
    {
        int n = model.Size;
        var path = new byte[signal.FrameCount];
        if (n == 1)
        {
            return path;
        }

        using var memory = new Scratch();
        byte* origins = memory.Take<byte>((long)path.Length * n), origin = origins;
        double* score = stackalloc double[n], next = stackalloc double[n];
        new Span<double>(score, n).Fill(1);
        for (int segment = 0; segment < signal.BlockCount * TV.Count; segment++)
        {
            if (segment % TV.Count == 0)
            {
                Weigh(model, segment / TV.Count);
            }

            double* matrix = (double*)weights + (segment % TV.Count);
            for (int row = signal.Length(segment); row > 0; row--, matrix += n * n * TV.Count, origin += n)
            {
                double sum = 0;
                for (int j = 0; j < n; j++)
                {
                    double best = 0;
                    for (int i = 0; i < n; i++)
                    {
                        double candidate = score[i] * matrix[((i * n) + j) * TV.Count];
                        if (candidate > best)
                        {
                            best = candidate;
                            origin[j] = (byte)i;
                        }
                    }

                    sum += next[j] = best;
                }

                double scale = sum is > 1e-100 and < 1e100 ? 1 : 1 / sum;
                for (int j = 0; j < n; j++)
                {
                    score[j] = next[j] * scale;
                }
            }
        }

        int value = 0;
        for (int j = 1; j < n; j++)
        {
            value = score[j] > score[value] ? j : value;
        }

        for (int t = path.Length - 1; t >= 0; t--)
        {
            path[t] = (byte)value;
            value = origins[((long)t * n) + value];
        }

        return path;
    }

    private void Weigh(IFrameModel<TV> model, int block)
    {
        cancellation.ThrowIfCancellationRequested();
        model.Weigh(signal.Block(block), signal.RowCount, weights);
        Pad(model.Size, block, diagonal: 1);
    }

    /// <summary>Puts a multiple of the identity in the rows past the signal's end.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Pad(int n, int block, double diagonal)
    {
        for (int lane = 0; lane < TV.Count; lane++)
        {
            for (int cell = signal.Length((block * TV.Count) + lane) * n * n; cell < signal.RowCount * n * n; cell++)
            {
                Lanes.Set(ref weights[cell], lane, cell % (n * n) % (n + 1) == 0 ? diagonal : 0);
            }
        }
    }

    /// <summary>Carries a message through the segments' products, leaving at each what enters it. Returns the log of its final sum.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Stitch(int n, TV* messages, bool reverse)
    {
        double* message = stackalloc double[n], next = stackalloc double[n];
        new Span<double>(message, n).Fill(1);
        double logSum = 0;
        for (int step = 0, segments = signal.BlockCount * TV.Count; step < segments; step++)
        {
            (int block, int lane) = Math.DivRem(reverse ? segments - 1 - step : step, TV.Count);
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                Lanes.Set(ref messages[(block * n) + j], lane, message[j]);
                next[j] = 0;
                for (int i = 0; i < n; i++)
                {
                    next[j] += message[i] * Lanes.Get(products[(block * n * n) + (reverse ? (j * n) + i : (i * n) + j)], lane);
                }

                sum += next[j];
            }

            logSum += Math.Log(sum);
            for (int j = 0; j < n; j++)
            {
                message[j] = next[j] / sum;
            }
        }

        return logSum;
    }
}
