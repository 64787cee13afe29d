using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>One start of one model on its way to the top of its posterior. It can be run a little, compared with others, and run on.</summary>
internal sealed class Climb
{
    private const int MostSpreadRounds = 5;

    // A share of information that is measured as less than this is too uncertain, and would make scatter look free of cost.
    private const double LeastKeptInformation = 0.25;

    private readonly Workers workers;
    private QuasiNewton<Posterior> ascent;
    private double earlierGain = double.PositiveInfinity;
    private int earlierPasses;

    public Climb(Model model, Estimate start, Workers workers)
    {
        (Model, this.workers) = (model, workers);
        ascent = Begin(model.ScattersOf(start), model.PositionOf(start));
    }

    /// <summary>Goes on from where a fit stopped.</summary>
    public Climb(Fit fit, Workers workers)
    {
        (Model, this.workers, earlierPasses) = (fit.Model, workers, fit.Passes);
        ascent = new(place => new Posterior(Model, fit.Posterior.Scatters, place, workers), fit.Posterior);
    }

    public Model Model { get; }

    public Posterior Current => ascent.Current;

    /// <summary>The log posterior; minus infinity if the start was out of the instrument's reach.</summary>
    public double Value => Current.Value;

    /// <summary>The larger gain of the last two steps.</summary>
    public double Pace => Math.Max(ascent.Gain, earlierGain);

    public int Passes => earlierPasses + ascent.Evaluations;

    /// <summary>Climbs with the spreads held, until two steps in a row each gain less than the tolerance or the passes in all reach the cap.</summary>
    public Climb Run(double tolerance, int maxPasses)
    {
        while (double.IsFinite(Value) && Pace > tolerance && Passes < maxPasses)
        {
            earlierGain = ascent.Gain;
            ascent.Step(Current.Pass.RoundingError + (1e-13 * Math.Abs(Value)));
        }

        return this;
    }

    /// <summary>Climbs, and learns the spreads between molecules as well.</summary>
    public Fit Finish(double tolerance, int maxPasses)
    {
        for (int round = 0; round < MostSpreadRounds && Model.Scattered.Length > 0 && double.IsFinite(Value) && Passes < maxPasses; round++)
        {
            Run(Math.Max(tolerance, SpreadProfile.Tolerance), maxPasses);
            if (!LearnSpreads(measureInformation: round == 0))
            {
                break;
            }
        }

        return Run(tolerance, maxPasses).ToFit(tolerance);
    }

    /// <summary>The fit as it stands.</summary>
    public Fit ToFit(double tolerance) => new(Current, Pace <= tolerance ? StopReason.Converged : StopReason.IterationCap, Passes);

    private QuasiNewton<Posterior> Begin(Scatter[] scatters, double[] position)
    {
        earlierPasses++;
        earlierGain = double.PositiveInfinity;
        Posterior At(double[] place) => new(Model, scatters, place, workers);
        return new(At, At(position));
    }

    /// <summary>Returns whether the spreads have changed.</summary>
    private bool LearnSpreads(bool measureInformation)
    {
        Scatter[] scatters = Current.Scatters;
        if (measureInformation)
        {
            MeasureKeptInformation(scatters);
        }

        SpreadProfile[] profiles = [.. scatters.Select((_, s) => new SpreadProfile(Current, s))];
        if (profiles.Sum(profile => Math.Max(0, profile.Gain)) < SpreadProfile.Tolerance)
        {
            return false;
        }

        double[] position = [.. Current.Position];
        for (int s = 0; s < scatters.Length; s++)
        {
            // Offsets shrink with a smaller spread as normal likelihoods would have them; a larger one leaves them to the climb.
            for (int index = Model.OffsetStart(s); index < Model.OffsetStart(s + 1); index++)
            {
                double information = scatters[s].KeptInformation * Current.Information[index];
                position[index] *= Math.Min(1, (information + Math.Pow(scatters[s].Spread, -2)) / (information + Math.Pow(profiles[s].Best, -2)));
            }
        }

        earlierPasses = Passes;
        ascent = Begin([.. scatters.Zip(profiles, (scatter, profile) => scatter with { Spread = profile.Best })], position);
        return true;
    }

    /// <summary>One pass with every offset moved a little, up or down at random, gives each parameter's true curvature (Hutchinson, 1989).</summary>
    private void MeasureKeptInformation(Scatter[] scatters)
    {
        var random = new SeededRandom(SeededRandom.DefaultSeed);
        double[] position = [.. Current.Position];
        int[] open = [.. Enumerable.Range(0, scatters.Length).Where(s => !scatters[s].IsSettled)];
        foreach (int s in open)
        {
            for (int index = Model.OffsetStart(s); index < Model.OffsetStart(s + 1); index++)
            {
                double precision = Current.Information[index] + Math.Pow(Model.Parameters[Model.Scattered[s]].Scatter, -2);
                position[index] += (random.Next(2) - 0.5) * 0.4 / Math.Sqrt(precision);
            }
        }

        var moved = new Posterior(Model, scatters, position, workers);
        earlierPasses++;
        foreach (int s in double.IsFinite(moved.Value) ? open : [])
        {
            double observed = 0;
            double known = 0;
            for (int index = Model.OffsetStart(s); index < Model.OffsetStart(s + 1); index++)
            {
                double step = position[index] - Current.Position[index];
                observed += step * (Current.Gradient[index] - moved.Gradient[index] - (step * Math.Pow(scatters[s].Spread, -2)));
                known += step * step * Current.Information[index];
            }

            scatters[s] = scatters[s] with { KeptInformation = known > 0 ? Math.Clamp(observed / known, LeastKeptInformation, 1) : 1 };
        }
    }
}
