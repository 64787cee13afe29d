using MathNet.Numerics.Distributions;
using VbDcmm.Kinetics;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting;

/// <summary>A model at the top of its posterior.</summary>
internal sealed class Fit
{
    public Fit(Posterior posterior, StopReason stopReason, int passes)
    {
        (Posterior, StopReason, Passes) = (posterior, stopReason, passes);
        Estimate = Model.EstimateOf(posterior.Position, posterior.Scatters);
        RecordingTerms = [.. posterior.Pass.LogLikelihood];
        if (!double.IsFinite(posterior.Value))
        {
            Evidence = double.NegativeInfinity;
            return;
        }

        Height = posterior.Value + ScatterVolume() + CoefficientVolume();
        LogVolume = Height - posterior.Value - Model.Parameters.Sum(parameter => Math.Log(parameter.PriorWidth));
        Evidence = posterior.Value + LogVolume - (Model.Parameters.Length > 0 ? posterior.Factor().DeterminantLn / 2 : 0);
    }

    public Posterior Posterior { get; }

    public Model Model => Posterior.Model;

    public Estimate Estimate { get; }

    public StopReason StopReason { get; }

    public int Passes { get; }

    public double LogLikelihood => Posterior.LogLikelihood;

    /// <summary>
    /// Laplace's approximation with the curvature that a known path would give. It costs no pass, and is a nat or so too low for
    /// each parameter. <see cref="Curvature"/> gives the real one.
    /// </summary>
    public double Evidence { get; }

    /// <summary>Each recording's part of the evidence: its ln L, less the cost of its own offsets.</summary>
    public double[] RecordingTerms { get; }

    /// <summary>The evidence before the shared parameters are paid for, which no evidence can pass.</summary>
    public double Height { get; } = double.NegativeInfinity;

    /// <summary>All of the Occam factor but the shared parameters' determinant.</summary>
    public double LogVolume { get; }

    /// <summary>The shared values of the kinetics' parameters.</summary>
    public double[] KineticValues => Posterior.Position[..Model.KineticCount];

    /// <summary>The chain of a typical molecule.</summary>
    public Chain ChainAt(VariableSet variables) => Chain.Of(Model.Kinetics, Model.Kinetics.Steps(variables), Posterior.Position);

    /// <summary>The same top with a chain for each recording, so that each has its own slopes and expected events.</summary>
    public Posterior Apart(Workers workers) => new(Model, Posterior.Scatters, Posterior.Position, workers, chainEach: true);

    /// <summary>A chain for a copy of one recording. Its fitted rates have been drawn toward the mean, and would scatter too little.</summary>
    public Chain DrawChain(int recording, SeededRandom random)
    {
        if (!Model.KineticsScatter)
        {
            return Posterior.Pass.Chains[Posterior.Pass.ChainOf[recording]];
        }

        double[] values = KineticValues;
        for (int s = 0; s < Model.Scattered.Length && Model.Scattered[s] < values.Length; s++)
        {
            values[Model.Scattered[s]] += Normal.Sample(random, 0, Posterior.Scatters[s].Spread);
        }

        return Chain.Of(Model.Kinetics, Model.StepsOfCondition[Model.ConditionOf[recording]], values);
    }

    private double ScatterVolume()
    {
        double sum = 0;
        for (int s = 0; s < Posterior.Scatters.Length; s++)
        {
            var profile = new SpreadProfile(Posterior, s);
            double spread = Posterior.Scatters[s].Spread;
            sum += profile.LogOccam;
            for (int recording = 0; recording < RecordingTerms.Length; recording++)
            {
                double deviation = Posterior.Position[Model.OffsetStart(s) + recording] / spread;
                RecordingTerms[recording] -= (deviation * deviation / 2) + profile.Penalty(recording, spread);
            }
        }

        return sum;
    }

    private double CoefficientVolume()
    {
        double sum = 0;
        int index = Model.CoefficientStart;
        foreach (Coefficients set in Model.Instrument.Coefficients)
        {
            for (int end = index + set.Length; index < end; index++)
            {
                sum -= Math.Log(1 + (Posterior.Information[index] * set.PriorWidth * set.PriorWidth)) / 2;
            }
        }

        return sum;
    }
}
