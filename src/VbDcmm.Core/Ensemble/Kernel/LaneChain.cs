using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Ensemble.Kernel;

internal static class LaneChain
{
    /// <summary>Sums in single precision move into double precision after this many frames.</summary>
    public const int Block = 512;

    /// <summary>Of the frames that leave a level and come back, the share that spend more than half their time on it.</summary>
    public const double Mostly = 0.75;
}

/// <summary>
/// Forward and backward steps of the (state, level) chain. A step moves the level within each state and then the state within
/// each level, so it costs K N (K + N) products. Scaling is by powers of two, which is exact.
/// </summary>
internal unsafe struct LaneChain<TV> where TV : unmanaged, ILanes<TV>
{
    /// <summary>[level, K, K].</summary>
    public TV* Switches;

    /// <summary>[state, N, N]. The diagonal is the weight of staying for the whole frame.</summary>
    public TV* Transitions;

    /// <summary>[state, N, N]: the weight of leaving i for j and coming back within the frame.</summary>
    public TV* Returns;

    /// <summary>[frame, N, N].</summary>
    public TV* Densities;

    /// <summary>[edge, state, level].</summary>
    public TV* Forward;

    /// <summary>[state, level], at the edge that the backward sweep has reached.</summary>
    public TV* Backward;

    /// <summary>Expected switches, each still to be multiplied by its weight, and then expected transitions.</summary>
    public TV* Counts;

    /// <summary>[frame, N, N]: the slope of ln Z in each density. Null if not wanted.</summary>
    public TV* Slopes;

    /// <summary>2 N (N + K) vectors to work in.</summary>
    public TV* Work;

    public bool Averaged;

    /// <summary>Returns the powers of two that were divided out.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly TV Advance<TN>(int k, int start, int end) where TN : ISize
    {
        int size = k * TN.Value;
        TV* moves = Work, returns = moves + (TN.Value * TN.Value), middle = returns + (TN.Value * TN.Value), now = Forward + ((long)start * size);
        TV exponent = default;
        for (int t = start; t < end; t++, now += size)
        {
            TV total = Total<TN>(now, k);
            exponent += LaneMath.Exponent(total);
            Prepare<TN>(t, LaneMath.UnitScale(total), moves, returns);
            TV* from = now, b = Transitions, r = Returns, to = middle;
            for (int x = 0; x < k; x++, from += TN.Value, b += TN.Value * TN.Value, r += TN.Value * TN.Value, to += TN.Value)
            {
                for (int j = 0; j < TN.Value; j++)
                {
                    TV sum = default;
                    for (int i = 0; i < TN.Value; i++)
                    {
                        sum = TV.MulAdd(from[i], Step<TN>(b, r, moves, returns, i, j), sum);
                    }

                    to[j] = sum;
                }
            }

            for (int j = 0; j < TN.Value; j++)
            {
                for (int y = 0; y < k; y++)
                {
                    TV* a = Switches + (j * k * k) + y, m = middle + j;
                    TV sum = *m * *a;
                    for (int x = 1; x < k; x++)
                    {
                        sum = TV.MulAdd(*(m += TN.Value), *(a += k), sum);
                    }

                    now[size + (y * TN.Value) + j] = sum;
                }
            }
        }

        return exponent;
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly void Retreat<TN>(int k, int start, int end) where TN : ISize
    {
        int size = k * TN.Value;
        TV* moves = Work, returns = moves + (TN.Value * TN.Value), ahead = returns + (TN.Value * TN.Value), behind = ahead + size, later = Backward;
        for (int t = end - 1; t >= start; t--)
        {
            TV* now = Forward + ((long)t * size);
            TV scale = LaneMath.UnitScale(Total<TN>(now, k));
            Prepare<TN>(t, scale, moves, returns);
            TV* from = now, b = Transitions, r = Returns, counts = Counts + (size * k), back = behind;
            for (int x = 0; x < k; x++, from += TN.Value, b += TN.Value * TN.Value, r += TN.Value * TN.Value, counts += TN.Value * TN.Value, back += TN.Value)
            {
                for (int j = 0; j < TN.Value; j++)
                {
                    TV middle = default, after = default;
                    for (int i = 0; i < TN.Value; i++)
                    {
                        middle = TV.MulAdd(from[i], Step<TN>(b, r, moves, returns, i, j), middle);
                    }

                    TV* a = Switches + (((j * k) + x) * k), switched = Counts + (((j * k) + x) * k), next = later + j;
                    for (int y = 0; y < k; y++, next += TN.Value)
                    {
                        after = TV.MulAdd(a[y], *next, after);
                        switched[y] = TV.MulAdd(middle, *next, switched[y]);
                    }

                    ahead[(x * TN.Value) + j] = after;
                }

                for (int i = 0; i < TN.Value; i++)
                {
                    TV sum = default;
                    for (int j = 0; j < TN.Value; j++)
                    {
                        TV onward = Step<TN>(b, r, moves, returns, i, j) * ahead[(x * TN.Value) + j];
                        counts[(i * TN.Value) + j] = TV.MulAdd(from[i], onward, counts[(i * TN.Value) + j]);
                        sum += onward;
                    }

                    back[i] = sum;
                }
            }

            for (int cell = 0; cell < size; cell++)
            {
                later[cell] = behind[cell];
            }

            if (Slopes is not null)
            {
                Differentiate(k, TN.Value, now, ahead, &scale, Slopes + ((long)t * TN.Value * TN.Value));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Total<TN>(TV* values, int k) where TN : ISize
    {
        TV total = default;
        for (int x = 0; x < k; x++, values += TN.Value)
        {
            TV state = values[0];
            for (int i = 1; i < TN.Value; i++)
            {
                state += values[i];
            }

            total += state;
        }

        return total;
    }

    /// <summary>The weight of one state's step from level i to j, with the frame's density.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Step<TN>(TV* transitions, TV* returnWeights, TV* moves, TV* returns, int i, int j) where TN : ISize
    {
        TV weight = transitions[(i * TN.Value) + j] * moves[(i * TN.Value) + j];
        if (i == j)
        {
            for (int via = 0; via < TN.Value; via++)
            {
                weight = via == i ? weight : TV.MulAdd(returnWeights[(i * TN.Value) + via], returns[(i * TN.Value) + via], weight);
            }
        }

        return weight;
    }

    /// <summary>The frame's scaled density for each move between levels, and for each return.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly void Prepare<TN>(long t, TV scale, TV* moves, TV* returns) where TN : ISize
    {
        TV* density = Densities + (t * TN.Value * TN.Value);
        for (int i = 0; i < TN.Value; i++)
        {
            for (int j = 0; j < TN.Value; j++)
            {
                TV near = density[(i * TN.Value) + (Averaged ? j : i)] * scale, far = Averaged ? density[(j * TN.Value) + i] * scale : near;
                moves[(i * TN.Value) + j] = (near + far) * TV.Of(0.5);
                returns[(i * TN.Value) + j] = TV.MulAdd(near, TV.Of(LaneChain.Mostly), far * TV.Of(1 - LaneChain.Mostly));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private readonly void Differentiate(int k, int n, TV* now, TV* ahead, TV* scale, TV* slopes)
    {
        for (int cell = 0; cell < n * n; cell++)
        {
            slopes[cell] = default;
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                TV move = default, back = default;
                for (int x = 0; x < k; x++)
                {
                    TV from = now[(x * n) + i] * *scale;
                    move = TV.MulAdd(from * ahead[(x * n) + j], Transitions[(((x * n) + i) * n) + j], move);
                    back = TV.MulAdd(from * ahead[(x * n) + i], Returns[(((x * n) + i) * n) + j], back);
                }

                slopes[(i * n) + (Averaged ? j : i)] += TV.MulAdd(move, TV.Of(0.5), back * TV.Of(LaneChain.Mostly));
                slopes[Averaged ? (j * n) + i : i * (n + 1)] += TV.MulAdd(move, TV.Of(0.5), back * TV.Of(1 - LaneChain.Mostly));
            }
        }
    }
}
