using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>
/// Which chain is fitted, and the layout of its counts and weights: the first (state, level) [K, N], the switches
/// [level, K, K], then the transitions [state, N, N]. In a frame the level moves first, and then the state.
/// </summary>
/// <param name="Prior">Its one matrix of switches serves every level.</param>
/// <param name="Switching">Never Auto.</param>
/// <param name="PerTrace">Whether each trace has its own transitions.</param>
internal sealed record ChainShape(ChainTable Prior, SwitchingModel Switching, bool PerTrace)
{
    public int K => Prior.StateCount;

    public int N => Prior.LevelCount;

    public int SwitchStart => K * N;

    public int TransitionStart => K * N * (1 + K);

    public int TransitionSize => K * N * N;

    public int Size => TransitionStart + TransitionSize;

    public Span<double> SwitchRow(double[] table, int level, int state) => table.AsSpan(SwitchStart + (((level * K) + state) * K), K);

    public Span<double> TransitionRow(double[] table, int state, int level) => table.AsSpan(TransitionStart + (((state * N) + level) * N), N);

    /// <summary>A state's switches from every level together.</summary>
    public double[] PooledSwitches(double[] counts, int state) =>
        [.. Enumerable.Range(0, K).Select(to => Enumerable.Range(0, N).Sum(level => SwitchRow(counts, level, state)[to]))];

    /// <summary>The prior on one row of switches. A level sees only part of a state's frames, so its own row has half the weight.</summary>
    public double[] SwitchPrior(int state) => [.. Prior.SwitchRow(state).ToArray().Select(weight => Switching == SwitchingModel.ByLevel ? weight / 2 : weight)];

    /// <summary>The counts that one row of switches is learned from.</summary>
    public double[] SwitchCounts(double[] counts, int level, int state) =>
        Switching == SwitchingModel.ByLevel ? SwitchRow(counts, level, state).ToArray() : PooledSwitches(counts, state);

    public double Frames(double[] counts, int state) => RowMath.Sum(counts.AsSpan(TransitionStart + (state * N * N), N * N));

    public double TransitionCount(double[] counts, int state) =>
        Frames(counts, state) - Enumerable.Range(0, N).Sum(level => TransitionRow(counts, state, level)[level]);

    public double ExitCount(double[] counts, int state) => PooledSwitches(counts, state).Where((_, to) => to != state).Sum();

    /// <summary>The posterior means of the transitions, [state, N, N], if all traces shared them.</summary>
    public double[] MeanTransitions(double[] counts)
    {
        double[] means = new double[TransitionSize];
        for (int row = 0; row < K * N; row++)
        {
            Span<double> prior = Prior.TransitionRow(row / N, row % N), seen = TransitionRow(counts, row / N, row % N);
            for (int j = 0; j < N; j++)
            {
                means[(row * N) + j] = (prior[j] + seen[j]) / (RowMath.Sum(prior) + RowMath.Sum(seen));
            }
        }

        return means;
    }
}
