using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Paper.Evidence;

/// <summary>The starting models for one K.</summary>
/// <param name="counts">The path's steps.</param>
/// <param name="prior">The prior for this K.</param>
/// <param name="smaller">The mean of the best posterior for K - 1, if that was fitted.</param>
/// <param name="random">The source of every choice.</param>
internal sealed class Starts(StepCounts counts, ChainTable prior, ChainTable? smaller, SeededRandom random)
{
    private readonly ChainTable model = new(prior.StateCount, prior.LevelCount);
    private readonly double shortest = Math.Min(30, counts.StepCount / 4.0);
    private readonly double logRange = Math.Log(Math.Max(counts.StepCount / 60.0, 2));
    private ChainTable? varied;

    /// <summary>From now on, each start is this optimum with a state or two drawn afresh.</summary>
    public void Vary(Optimum best) => varied = prior.Plus(best.Counts).Normalized();

    /// <summary>A start's probabilities, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Draw(int index)
    {
        int k = model.StateCount;
        if (index == 3 && varied is null && smaller is not null)
        {
            return Embed(smaller);
        }

        // Of ten starts, one is random as in the paper, four add a state to the smaller model, and five are all windows.
        bool fromPrior = varied is null && index % 10 == 5;
        ChainTable? kept = varied ?? (index % 10 < 4 ? smaller : null);
        (int fresh, int alsoFresh) = varied is null ? (k - 1, k - 1) : (index % k, random.Next(2 * k));
        model.Initial.Fill(1.0 / k);
        for (int state = 0; state < k; state++)
        {
            if (fromPrior)
            {
                DrawRow(model.SwitchRow(state), state, 0.3, 200);
                for (int level = 0; level < model.LevelCount; level++)
                {
                    DrawRow(model.TransitionRow(state, level), level, 1, 20);
                }

                continue;
            }

            model.SwitchRow(state).Fill(0.001);
            model.SwitchRow(state)[state] = 1 - (0.001 * (k - 1));
            if (kept is not null && state != fresh && state != alsoFresh)
            {
                kept.Transitions(state).CopyTo(model.Transitions(state));
            }
            else
            {
                DrawWindow(state);
            }
        }

        return model.Values;
    }

    /// <summary>The smaller model with a state that is never entered, which is the optimum wherever that model was enough.</summary>
    private double[] Embed(ChainTable kept)
    {
        int added = kept.StateCount;
        prior.Normalized().Values.CopyTo(model.Values, 0);
        model.Initial[added] = 0.01;
        for (int state = 0; state < added; state++)
        {
            kept.SwitchRow(state).CopyTo(model.SwitchRow(state));
            model.SwitchRow(state)[added] = Math.Min(1e-4, 0.01 / counts.StepCount);
            kept.Transitions(state).CopyTo(model.Transitions(state));
        }

        return model.Values;
    }

    private void DrawRow(Span<double> row, int diagonal, double off, double on)
    {
        for (int j = 0; j < row.Length; j++)
        {
            // The floor keeps products of a few entries within single precision.
            row[j] = Gamma.Sample(random, j == diagonal ? on : off, 1) + 1e-3;
        }

        RowMath.Normalize(row, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawWindow(int state)
    {
        double length = shortest * Math.Exp(logRange * random.NextDouble());
        counts.Window(random.NextDouble(), length, model.Transitions(state));
        for (int level = 0; level < model.LevelCount; level++)
        {
            Span<double> row = model.TransitionRow(state, level);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] += j == level ? 2 : 0.2;
            }

            RowMath.Normalize(row, row);
        }
    }
}
