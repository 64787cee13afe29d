using System.Runtime.CompilerServices;
using VbDcmm.Ensemble.Kernel;
using VbDcmm.Ensemble.Model;
using VbDcmm.Ensemble.Search;
using VbDcmm.Evidence;
using VbDcmm.Filtering;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble;

/// <summary>One trace as a fit sees it. States have the fit's own order, from 1; 0 is a missing frame.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="States">Each frame's state.</param>
/// <param name="Probability">The probability of that state.</param>
/// <param name="Counts">The expected counts, without the steps of missing frames.</param>
internal sealed record DecodedTrace(FilteredTrace Filtered, byte[] States, float[] Probability, ChainTable Counts);

/// <summary>
/// Forward-backward over one trace that keeps every frame's posterior. Its Viterbi path is over the states alone, with the levels
/// summed out: the best path of both would favour whichever state hides the most transitions in the noise.
/// </summary>
internal sealed class TraceDecoder
{
    // A frame this many widths from its level is an outlier, unless it straddles a transition.
    private const double OutlierWidths = 5;

    private readonly Sweeper sweeper;
    private readonly ChainWeights weights;
    private readonly NoiseModel noise;
    private readonly Recording item;
    private readonly int trace, k, n, length;
    private readonly double[] densities, steps, switches;
    private readonly float[] forward, posterior;
    private readonly byte[] next, levels;
    private readonly ChainTable counts;

    private TraceDecoder(Sweeper sweeper, Ascent fit, int trace)
    {
        (this.sweeper, this.trace, weights, noise, item) = (sweeper, trace, fit.Weights, fit.Estimate.Noise, sweeper.Data.Items[trace]);
        (k, n, length) = (weights.Shape.K, weights.Shape.N, item.Signal.Length);
        (densities, steps, counts) = (new double[n * n], new double[k * n * n], new(k, n));
        switches = Array.ConvertAll(weights.Common[weights.Shape.SwitchStart..weights.Shape.TransitionStart], weight => Math.Max(weight, ChainWeights.Floor));
        (forward, posterior, next, levels) = (new float[checked(length * k * n)], new float[length * k], new byte[length * k], new byte[item.Trace.FrameCount]);
    }

    public static DecodedTrace[] DecodeAll(Sweeper sweeper, Ascent fit, StateDecoder decoder)
    {
        sweeper.Load(fit.Estimate.Noise);
        return sweeper.Map(sweeper.Data.Count, trace => new TraceDecoder(sweeper, fit, trace).Decode(decoder));
    }

    /// <summary>Each frame's density given those before it. The fit's noise must be loaded.</summary>
    public static float[] Predict(Sweeper sweeper, Ascent fit, int trace) => new TraceDecoder(sweeper, fit, trace).Advance();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Largest(ReadOnlySpan<double> values)
    {
        int best = 0;
        for (int index = 1; index < values.Length; index++)
        {
            best = values[index] > values[best] ? index : best;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalize(ReadOnlySpan<double> from, Span<double> to)
    {
        double scale = 1 / RowMath.Sum(from);
        for (int index = 0; index < from.Length; index++)
        {
            to[index] = Math.Max(from[index] * scale, 1e-37);
        }
    }

    private DecodedTrace Decode(StateDecoder decoder)
    {
        Advance();
        byte[] states = new byte[levels.Length];
        bool[] visited = new bool[k];
        for (int t = 0, state = Retreat(); t < length; t++)
        {
            states[item.First + t] = (byte)(levels[item.First + t] > 0 ? state + 1 : 0);
            visited[state] |= levels[item.First + t] > 0;
            state = weights.Shape.Switching == SwitchingModel.None ? state : next[(t * k) + state];
        }

        states = decoder == StateDecoder.Posterior ? MostProbable(states, visited) : states;
        if (states.Length > 1 && states[^1] > 0 && states[^2] > 0)
        {
            states[^1] = states[^2];
        }

        float[] probability = new float[states.Length];
        for (int t = 0; t < states.Length; t++)
        {
            probability[t] = states[t] > 0 ? Math.Min(1, posterior[((t - item.First) * k) + states[t] - 1]) : float.NaN;
        }

        return new(Filtered(), states, probability, counts);
    }

    /// <summary>Chooses among the states on the Viterbi path, so that the decoder never changes the count of states.</summary>
    private byte[] MostProbable(byte[] viterbi, bool[] visited)
    {
        byte[] states = [.. viterbi];
        for (int t = 0; t < length; t++)
        {
            ref byte state = ref states[item.First + t];
            for (int x = 0; x < k && state > 0; x++)
            {
                state = visited[x] && posterior[(t * k) + x] > posterior[(t * k) + state - 1] ? (byte)(x + 1) : state;
            }
        }

        return Enumerable.Range(0, k).All(x => visited[x] == states.AsSpan().Contains((byte)(x + 1))) ? states : viterbi;
    }

    private FilteredTrace Filtered()
    {
        Recordings data = sweeper.Data;
        double[] means = [.. noise.Means.Select(mean => data.Origin + (data.Unit * mean.Values[trace]))];
        double[] widths = [.. noise.LogWidths.Select(width => data.Unit * noise.Widening * Math.Exp(width.Values[trace]))];
        int outliers = 0;
        for (int t = 0; t < length; t++)
        {
            int frame = item.First + t, level = levels[frame] - 1;
            int before = Math.Max(levels[Math.Max(frame - 1, 0)] - 1, 0), after = Math.Max(levels[Math.Min(frame + 1, levels.Length - 1)] - 1, 0);
            bool between = noise.Averaged && level >= 0 && (item.Signal[t] - means[before]) * (item.Signal[t] - means[after]) < 0;
            outliers += level >= 0 && !between && Math.Abs(item.Signal[t] - means[level]) > OutlierWidths * widths[level] ? 1 : 0;
        }

        return new(item.Trace, means, widths, levels)
        {
            SignalToNoise = FilterDoubts.SignalToNoise(means, widths, levels),
            OutlierCount = outliers,
            Settings = new() { LevelCount = n, Exposure = noise.Averaged ? Exposure.Averaged : Exposure.Instant },
            Exposure = noise.Averaged ? Exposure.Averaged : Exposure.Instant,
        };
    }

    /// <summary>Sets each state's weight for each step between levels in one frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int t)
    {
        if (t % 65536 == 0)
        {
            sweeper.Cancellation.ThrowIfCancellationRequested();
        }

        sweeper.Densities(trace, t, densities);
        ReadOnlySpan<double> transitions = weights.Transitions(trace), returns = weights.Returns;
        for (int x = 0, row = 0; x < k; x++)
        {
            for (int i = 0; i < n; i++, row += n)
            {
                double stay = 0;
                for (int j = 0; j < n; j++)
                {
                    double near = densities[(i * n) + (noise.Averaged ? j : i)], far = noise.Averaged ? densities[(j * n) + i] : near;
                    steps[row + j] = transitions[row + j] * (near + far) / 2;
                    stay += returns[row + j] * double.Lerp(far, near, LaneChain.Mostly);
                }

                steps[row + i] = transitions[row + i] * stay;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Advance()
    {
        float[] predicted = new float[length];
        Span<double> now = weights.Common.AsSpan(0, k * n).ToArray(), after = new double[k * n];
        for (int t = 0; t < length; t++)
        {
            Weigh(t);
            after.Clear();
            for (int x = 0; x < k; x++)
            {
                for (int j = 0; j < n; j++)
                {
                    forward[(((t * k) + x) * n) + j] = (float)now[(x * n) + j];
                    double middle = 0;
                    for (int i = 0; i < n; i++)
                    {
                        middle += now[(x * n) + i] * steps[(((x * n) + i) * n) + j];
                    }

                    for (int y = 0; y < k; y++)
                    {
                        after[(y * n) + j] += middle * switches[(((j * k) + x) * k) + y];
                    }
                }
            }

            predicted[t] = (float)(RowMath.Sum(after) / RowMath.Sum(now));
            Normalize(after, now);
        }

        return predicted;
    }

    /// <summary>Returns the first state of the Viterbi path, whose later states are in <see cref="next"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Retreat()
    {
        Span<double> later = new double[k * n], back = new double[k * n], moves = new double[k * n * n], pairs = new double[k * k];
        Span<double> best = new double[k], scores = new double[k], shares = new double[n];
        later.Fill(1);
        best.Fill(1);
        for (int t = length - 1; t >= 0; t--)
        {
            Join(t, later, back, moves, pairs);
            Normalize(back, later);
            double scale = 1 / RowMath.Sum(pairs), present = double.IsNaN(item.Signal[t]) ? 0 : scale;
            shares.Clear();
            for (int x = 0, cell = 0; x < k; x++)
            {
                Span<double> row = pairs.Slice(x * k, k), switched = counts.SwitchRow(x), moved = counts.Transitions(x);
                double total = RowMath.Sum(row);
                posterior[(t * k) + x] = (float)(total * scale);
                for (int y = 0; y < k; y++)
                {
                    switched[y] += t < length - 1 ? row[y] * scale : 0;
                    row[y] *= best[y];
                }

                next[(t * k) + x] = (byte)Largest(row);
                scores[x] = row[next[(t * k) + x]] / total;
                for (int i = 0; i < n; i++)
                {
                    for (int j = 0; j < n; j++, cell++)
                    {
                        // An averaged frame belongs to the level on which it spends more of its time.
                        double first = noise.Averaged ? densities[(i * n) + j] / (densities[(i * n) + j] + densities[(j * n) + i]) : 1;
                        shares[i] += moves[cell] * first;
                        shares[j] += moves[cell] * (1 - first);
                        moved[(i * n) + j] += noise.Averaged || t < length - 1 ? moves[cell] * present : 0;
                    }
                }
            }

            Normalize(scores, best);
            levels[item.First + t] = (byte)(present > 0 ? Largest(shares) + 1 : 0);
        }

        for (int x = 0; x < k; x++)
        {
            counts.Initial[x] = posterior[x];
            best[x] *= posterior[x];
        }

        return Largest(best);
    }

    /// <summary>One backward step, with the frame's unscaled posterior of each move [state, N, N] and each pair of states.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(int t, ReadOnlySpan<double> later, Span<double> back, Span<double> moves, Span<double> pairs)
    {
        Weigh(t);
        back.Clear();
        pairs.Clear();
        for (int x = 0; x < k; x++)
        {
            ReadOnlySpan<float> now = forward.AsSpan(((t * k) + x) * n, n);
            for (int j = 0; j < n; j++)
            {
                double middle = 0, after = 0;
                for (int i = 0; i < n; i++)
                {
                    middle += now[i] * steps[(((x * n) + i) * n) + j];
                }

                for (int y = 0; y < k; y++)
                {
                    double onward = switches[(((j * k) + x) * k) + y] * later[(y * n) + j];
                    pairs[(x * k) + y] += middle * onward;
                    after += onward;
                }

                for (int i = 0, cell = (x * n * n) + j; i < n; i++, cell += n)
                {
                    back[(x * n) + i] += steps[cell] * after;
                    moves[cell] = now[i] * steps[cell] * after;
                }
            }
        }
    }
}
