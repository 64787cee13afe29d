using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;

namespace VbDcmm.Search.States.Reading;

/// <summary>A fit of hidden states, read out: its rates with their limits, and each molecule's path and own fit.</summary>
internal sealed class FitReading
{
    public FitReading(Candidate model, FrameSignal signal, EvidenceSettings settings, Workers workers)
    {
        Matrix<double> covariance = model.Covariance();
        Fit fit = model.Fit;
        Reader = new(fit);
        DecodedTrace[] decoded = signal.Decode(fit, Reader.StateOfNode);
        int[] unvisited = [.. Reader.Order.Where((_, state) => !decoded[0].States.AsSpan().Contains((byte)(state + 1)))];
        if (decoded.Length == 1 && unvisited.Length > 0)
        {
            // The fit of one molecule lists the states that it visits first.
            Reader = new(fit, last: unvisited);
            decoded = signal.Decode(fit, Reader.StateOfNode);
        }

        var apart = new Posterior(fit.Model, fit.Posterior.Scatters, fit.Posterior.Position, workers, chainEach: true);
        double frameTime = decoded.Select(trace => trace.Filtered.Trace.FrameTime ?? 1).Order().ElementAt(decoded.Length / 2);
        Table = decoded.Length > 1
            ? Reader.Read(covariance, frameTime, Scores(apart, signal.InputOrder))
            : Reader.Read(covariance, frameTime, scores: null, visited: [.. Enumerable.Range(0, Reader.Order.Length - unvisited.Length)]);
        var members = new MemberFits(fit, Reader, Table, apart.Pass, settings);
        Members = workers.Map(decoded.Length, index => members.Of(signal.InputOrder[index], decoded[signal.InputOrder[index]]));
    }

    public GeneratorReader Reader { get; }

    public KineticTable Table { get; }

    /// <summary>In the order of the input.</summary>
    public DcmmFit[] Members { get; }

    /// <summary>[parameter, molecule]: the slope of each molecule's ln L.</summary>
    public static Matrix<double> Scores(Posterior apart, IReadOnlyList<int> order) =>
        Matrix<double>.Build.DenseOfColumns(order.Select(recording => apart.ChainSlopes[recording].Concat(apart.Pass.Gradient[recording])));
}
