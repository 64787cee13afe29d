using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Model;

/// <summary>
/// Tells what a molecule could do from what only describes the noise. Real noise is never quite the model's, and with enough
/// frames the evidence would buy a state or a level for every flaw in it.
/// </summary>
internal static class Artefacts
{
    public const string Flicker = "Its states flicker.", Blur = "A state outruns the frames.", Unvisited = "A state is never visited.";
    public const string Overlap = "Two levels overlap.", Fleeting = "A level lasts one frame.";

    /// <summary>Every state must last for this share of the frames that the prior expects.</summary>
    public const double LeastLife = 0.02;

    // Some state must last for so many transitions.
    private const double LeastTransitions = 2;

    // The least that a level says about the next frame's: 0 is nothing, and 1 is all.
    private const double LeastMemory = 0.15;

    // The least gap between levels, in widths, and the least frames in a dwell.
    private const double LeastGap = 1, LeastDwell = 1.3;

    /// <summary>Why the states may be artefacts; null if they are sound.</summary>
    public static string? OfStates(ChainShape shape, double[] counts)
    {
        int[] states = [.. Enumerable.Range(0, shape.K).Where(state => shape.Frames(counts, state) >= 1)];
        if (states.Length < 2 || shape.N < 2)
        {
            return null;
        }

        double[] means = shape.MeanTransitions(counts);
        double Memory(int state) => (Enumerable.Range(0, shape.N).Sum(i => means[(((state * shape.N) + i) * shape.N) + i]) - 1) / (shape.N - 1);
        return states.All(state => shape.TransitionCount(counts, state) < LeastTransitions * (shape.ExitCount(counts, state) - 0.01))
            || states.Any(state => shape.Frames(counts, state) < LeastLife * shape.Prior.SwitchRow(state)[state] * shape.ExitCount(counts, state)) ? Flicker
            : states.Any(state => Memory(state) < LeastMemory) ? Blur
            : null;
    }

    /// <summary>Why the levels may be artefacts; null if they are distinct.</summary>
    public static string? OfLevels(ChainShape shape, NoiseModel noise, double[] counts)
    {
        double Width(int level) => Math.Exp(noise.LogWidths[level].Centre) * noise.Widening;
        double Steps(int level) => Enumerable.Range(0, shape.K).Sum(state => RowMath.Sum(shape.TransitionRow(counts, state, level)));
        double Stays(int level) => Enumerable.Range(0, shape.K).Sum(state => shape.TransitionRow(counts, state, level)[level]);
        return Enumerable.Range(1, shape.N - 1).Any(i => noise.Means[i].Centre - noise.Means[i - 1].Centre < LeastGap * (Width(i) + Width(i - 1)) / 2) ? Overlap
            : Enumerable.Range(0, shape.N).Any(i => Steps(i) < LeastDwell * (Steps(i) - Stays(i))) ? Fleeting
            : null;
    }
}
