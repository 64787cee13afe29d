using MathNet.Numerics.Statistics;
using VbDcmm.Numerics;

namespace VbDcmm.Search.States;

/// <summary>How often each number of states would be chosen from other molecules like these.</summary>
internal static class CountSupport
{
    private const int Resamples = 1000, FewestMolecules = 3;

    /// <summary>Whether a model is within three standard deviations of the chosen one, so that its exact evidence matters.</summary>
    public static bool MayCompete(Candidate model, Candidate chosen)
    {
        double[] leads = [.. chosen.Fit.RecordingTerms.Zip(model.Fit.RecordingTerms, (own, other) => own - other)];
        double reach = (3 * Math.Sqrt(leads.Length * leads.PopulationVariance())) + (Candidate.RoughError * model.ParameterCount);
        return leads.Length >= FewestMolecules && chosen.Evidence - model.Evidence < reach;
    }

    /// <summary>
    /// Draws molecules with replacement, and adds up their terms of each model's evidence, with no new fit (Kishino, Miyata and
    /// Hasegawa, 1990). Returns the share that chooses each model; null with too few molecules.
    /// </summary>
    /// <param name="models">By rising number of states, each with its evidence and its molecules' terms.</param>
    public static double[]? Of(IReadOnlyList<(int StateCount, double Evidence, double[] Terms)> models)
    {
        int count = models[0].Terms.Length;
        if (count < FewestMolecules)
        {
            return null;
        }

        double[] shared = [.. models.Select(model => model.Evidence - model.Terms.Sum() - (StateSearch.StateLead * model.StateCount))];
        double[] shares = new double[models.Count];
        var random = new SeededRandom(SeededRandom.DefaultSeed);
        for (int resample = 0; resample < Resamples; resample++)
        {
            double[] scores = [.. shared];
            for (int draw = 0; draw < count; draw++)
            {
                int molecule = random.Next(count);
                for (int model = 0; model < scores.Length; model++)
                {
                    scores[model] += models[model].Terms[molecule];
                }
            }

            shares[Array.IndexOf(scores, scores.Max())]++;
        }

        return Array.ConvertAll(shares, share => share / Resamples);
    }
}
