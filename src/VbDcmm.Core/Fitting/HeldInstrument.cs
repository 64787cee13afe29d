using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Fitting;

/// <summary>An instrument whose own parameters are held where a fit left them, in every recording.</summary>
internal sealed class HeldInstrument(Fit source) : IInstrument
{
    private readonly IInstrument inner = source.Model.Instrument;

    public IReadOnlyList<Recording> Recordings => inner.Recordings;

    public int LevelCount => inner.LevelCount;

    public double Resolution => inner.Resolution;

    public IReadOnlyList<Parameter> Parameters => [];

    public ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps) => new Likelihood(inner.Join(nodes, steps), source.Posterior.Pass);

    private sealed class Likelihood(ILikelihood inner, Pass held) : ILikelihood
    {
        public void Evaluate(Pass pass, Workers workers)
        {
            var whole = new Pass(pass.Chains, pass.ChainOf, held.Values, held.Coefficients);
            inner.Evaluate(whole, workers);
            whole.LogLikelihood.CopyTo(pass.LogLikelihood, 0);
            whole.ChainGradients.CopyTo(pass.ChainGradients, 0);
            pass.RoundingError = whole.RoundingError;
        }
    }
}
