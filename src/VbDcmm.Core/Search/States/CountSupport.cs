using VbDcmm.Numerics;

namespace VbDcmm.Search.States;

/// <summary>How firmly the molecules support a number of lasting states.</summary>
/// <param name="Share">Of resamples of the molecules, those that show at least so many; for one state, those that show no more.</param>
/// <param name="InHalf">The most states that half as many molecules would be expected to show.</param>
internal sealed record CountSupport(double Share, int InHalf)
{
    private const int Resamples = 1000, FewestMolecules = 3;

    /// <summary>
    /// Draws molecules with replacement, and adds up their terms of each model's evidence, with no new fit (Kishino, Miyata and
    /// Hasegawa, 1990). Null with too few molecules.
    /// </summary>
    /// <param name="rungs">By rising size.</param>
    /// <param name="stateCount">The number that was chosen.</param>
    public static CountSupport? Of(StateModel[] rungs, int stateCount)
    {
        double[][] terms = Array.ConvertAll(rungs, rung => rung.Fit.RecordingTerms);
        int count = terms[0].Length;
        if (count < FewestMolecules)
        {
            return null;
        }

        double[] costs = [.. rungs.Zip(terms, (rung, own) => rung.Evidence - own.Sum() - (StateSearch.StateLead * rung.SubStateCount))];
        int Choice(double[] scores) => rungs[Array.IndexOf(scores, scores.Max())].StateCount;
        var random = new SeededRandom(SeededRandom.DefaultSeed);
        int same = 0;
        for (int resample = 0; resample < Resamples; resample++)
        {
            double[] scores = [.. costs];
            for (int draw = 0; draw < count; draw++)
            {
                int molecule = random.Next(count);
                for (int rung = 0; rung < scores.Length; rung++)
                {
                    scores[rung] += terms[rung][molecule];
                }
            }

            same += (stateCount == 1 ? Choice(scores) == 1 : Choice(scores) >= stateCount) ? 1 : 0;
        }

        return new((double)same / Resamples, Choice([.. costs.Zip(terms, (cost, own) => cost + (own.Sum() / 2))]));
    }
}
