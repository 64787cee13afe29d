using System.Numerics;
using System.Runtime.CompilerServices;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// Forward-backward over photons in the nodes' own basis. A gap is a sum of powers of two ticks, each with its transition matrix,
/// found by squaring. It is some fifty times slower than <see cref="ModeSweep{TV}"/>, but needs no eigenvectors and loses no rare state.
/// It serves where that fails, and for decoding.
/// </summary>
internal sealed class LadderSweep
{
    // The first rung is so short that two terms of the exponential's series are exact.
    private const double ShortestStep = 1e-8;

    // Every node gets this much of the whole before each photon, so that none underflows for good.
    private const double Leak = 1e-150;

    private readonly Chain chain;
    private readonly int[] levels;
    private readonly int n, firstRung;
    private readonly double tick;

    // Each rung's matrix less the identity, which keeps the digits of short steps, and the slope of ln L in it.
    private readonly List<double[]> rungs = [], slopes = [];
    private readonly double[] firstSlopes;

    public LadderSweep(Chain chain, int[] levels, double tick)
    {
        (this.chain, this.levels, this.tick, n) = (chain, levels, tick, chain.Size);
        firstSlopes = new double[n];
        double fastest = -chain.Generator.Min() * tick;
        firstRung = fastest > ShortestStep && double.IsFinite(fastest) ? Math.ILogB(fastest / ShortestStep) + 1 : 0;
        double[] step = Array.ConvertAll(chain.Generator, rate => rate * Math.ScaleB(tick, -firstRung));
        AddRung(step, linear: 1, square: 0.5);
    }

    /// <summary>Fills in the task, and adds to the slopes in the chain.</summary>
    /// <param name="task">A recording with this ladder's tick.</param>
    /// <param name="cancellation">Stops a long recording.</param>
    /// <returns>The chance of each node at each photon, given all of them.</returns>
    [MethodImpl(AggressiveOptimization)]
    public double[] Run(PhotonTask task, CancellationToken cancellation)
    {
        PhotonRecording recording = task.Recording;
        double[] rows = new double[checked(recording.Length * n)], totals = new double[recording.Length];
        Span<double> path = stackalloc double[65 * n], column = stackalloc double[n], next = stackalloc double[n];
        double logLikelihood = 0;
        for (int t = 0; t < recording.Length; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> row = rows.AsSpan(t * n, n), arrived = Climb(t == 0 ? chain.First : rows.AsSpan((t - 1) * n, n), TicksOf(recording, t), path);
            for (int node = 0; node < n; node++)
            {
                totals[t] += row[node] = (arrived[node] + Leak) * task.Chance(t, levels[node]);
            }

            logLikelihood += Math.Log(totals[t]);
            RowMath.Normalize(row, row);
        }

        task.Finish(logLikelihood);
        column.Fill(task.Weight);
        float[][] contrasts = recording.Contrasts;
        for (int t = recording.Length - 1; t >= 0; t--)
        {
            cancellation.ThrowIfCancellationRequested();
            (long ticks, double weight) = (TicksOf(recording, t), recording.Weight(t));
            Span<double> arrived = Climb(t == 0 ? chain.First : rows.AsSpan((t - 1) * n, n), ticks, path);
            for (int node = 0; node < n; node++)
            {
                rows[(t * n) + node] *= column[node];
                double slope = (arrived[node] + Leak) * column[node] / totals[t];
                for (int k = 0; k < contrasts.Length; k++)
                {
                    task.Slopes[(levels[node] * (contrasts.Length + 1)) + k + 1] += slope * contrasts[k][t];
                }

                task.Occupancy[levels[node]] += rows[(t * n) + node] * weight * weight;
                column[node] *= task.Chance(t, levels[node]) / totals[t];
            }

            double leaked = Leak * RowMath.Sum(column);
            Descend(column, ticks, path, next);
            for (int node = 0; node < n; node++)
            {
                column[node] += leaked;
            }
        }

        for (int node = 0; node < n; node++)
        {
            firstSlopes[node] += column[node];
        }

        return rows;
    }

    /// <summary>Carries the slopes down the ladder to the generator. To be called once.</summary>
    public void AddGradient(ChainGradient gradient)
    {
        for (int rung = rungs.Count - 1; rung > 0; rung--)
        {
            (double[] above, double[] below, double[] matrix) = (slopes[rung], slopes[rung - 1], rungs[rung - 1]);
            for (int i = 0; i < n; i++)
            {
                for (int j = 0; j < n; j++)
                {
                    below[(i * n) + j] += 2 * above[(i * n) + j];
                    for (int k = 0; k < n; k++)
                    {
                        below[(i * n) + j] += (above[(i * n) + k] * matrix[(j * n) + k]) + (matrix[(k * n) + i] * above[(k * n) + j]);
                    }
                }
            }
        }

        double step = Math.ScaleB(tick, -firstRung);
        for (int cell = 0; cell < n * n; cell++)
        {
            gradient.Generator[cell] += step * slopes[0][cell];
        }

        for (int node = 0; node < n; node++)
        {
            gradient.Time[node] += step * slopes[0][node * (n + 1)];
            gradient.First[node] += firstSlopes[node];
        }
    }

    private long TicksOf(PhotonRecording recording, int photon) => (long)Math.Round(recording.Gaps[photon] / tick);

    private void AddRung(double[] below, double linear, double square)
    {
        double[] matrix = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                double sum = linear * below[(i * n) + j];
                for (int k = 0; k < n; k++)
                {
                    sum += square * below[(i * n) + k] * below[(k * n) + j];
                }

                matrix[(i * n) + j] = i == j ? 0 : Math.Max(0, sum);
            }

            // Rows are made to sum to 0, or rounding would double with each rung.
            matrix[i * (n + 1)] = -Math.Min(1, RowMath.Sum(matrix.AsSpan(i * n, n)));
        }

        rungs.Add(matrix);
        slopes.Add(new double[n * n]);
    }

    /// <summary>Takes a row across a gap, and leaves in the path the row before each rung.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Span<double> Climb(ReadOnlySpan<double> row, long ticks, Span<double> path)
    {
        row.CopyTo(path);
        for (; ticks != 0; ticks &= ticks - 1, path = path[n..])
        {
            int rung = firstRung + BitOperations.TrailingZeroCount(ticks);
            while (rungs.Count <= rung)
            {
                AddRung(rungs[^1], linear: 2, square: 1);
            }

            double[] matrix = rungs[rung];
            for (int j = 0; j < n; j++)
            {
                double sum = path[j];
                for (int i = 0; i < n; i++)
                {
                    sum += path[i] * matrix[(i * n) + j];
                }

                path[n + j] = sum;
            }
        }

        return path[..n];
    }

    [MethodImpl(AggressiveOptimization)]
    private void Descend(Span<double> column, long ticks, ReadOnlySpan<double> path, Span<double> next)
    {
        for (int place = BitOperations.PopCount((ulong)ticks) - 1; place >= 0; place--)
        {
            int bit = BitOperations.Log2((ulong)ticks);
            ticks ^= 1L << bit;
            (double[] matrix, double[] slope) = (rungs[firstRung + bit], slopes[firstRung + bit]);
            for (int i = 0; i < n; i++)
            {
                double sum = column[i], before = path[(place * n) + i];
                for (int j = 0; j < n; j++)
                {
                    slope[(i * n) + j] += before * column[j];
                    sum += matrix[(i * n) + j] * column[j];
                }

                next[i] = sum;
            }

            next.CopyTo(column);
        }
    }
}
