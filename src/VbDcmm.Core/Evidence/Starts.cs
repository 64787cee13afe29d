using MathNet.Numerics.Distributions;
using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Evidence;

/// <summary>The starting models for one K.</summary>
/// <param name="counts">The path's steps.</param>
/// <param name="prior">The prior for this K.</param>
/// <param name="smaller">The mean of the best posterior for K - 1, if that was fitted.</param>
/// <param name="random">The source of every choice.</param>
internal sealed class Starts(StepCounts counts, ChainTable prior, ChainTable? smaller, SeededRandom random)
{
    private readonly ChainTable model = new(prior.StateCount, prior.LevelCount);
    private readonly double shortest = Math.Min(Tune.G > 0 ? Tune.G : 30, counts.StepCount / 4.0);

    public int K => model.StateCount;

    /// <summary>A start's probabilities, valid until the next call.</summary>
    public ReadOnlySpan<double> Draw(int index)
    {
        int k = model.StateCount;
        bool fromPrior = index % 10 == 5, grown = !fromPrior && smaller is not null && index % 10 < Tune.F;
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
            if (grown && state < k - 1)
            {
                smaller!.Transitions(state).CopyTo(model.Transitions(state));
            }
            else
            {
                DrawWindow(state);
            }
        }

        return model.Values;
    }

    private static void Normalize(Span<double> row)
    {
        double sum = 0;
        foreach (double value in row)
        {
            sum += value;
        }

        foreach (ref double value in row)
        {
            value /= sum;
        }
    }

    private void DrawRow(Span<double> row, int diagonal, double off, double on)
    {
        for (int j = 0; j < row.Length; j++)
        {
            // The floor keeps products of a few entries within single precision.
            row[j] = Gamma.Sample(random, j == diagonal ? on : off, 1) + 1e-3;
        }

        Normalize(row);
    }

    private void DrawWindow(int state)
    {
        double length = shortest * Math.Pow(counts.StepCount / 2.0 / shortest, random.NextDouble());
        counts.Window(random.NextDouble(), length, model.Transitions(state));
        for (int level = 0; level < model.LevelCount; level++)
        {
            Span<double> row = model.TransitionRow(state, level);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] += j == level ? 2 : 0.2;
            }

            Normalize(row);
        }
    }
}
