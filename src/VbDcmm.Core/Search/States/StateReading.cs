using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.States;

/// <summary>A fit of hidden states, ready to be read out with its states numbered as they are reported.</summary>
/// <param name="Model">The fit.</param>
/// <param name="Covariance">Of its shared parameters.</param>
/// <param name="Apart">Its posterior with a chain for each molecule, and so with each one's own slopes.</param>
/// <param name="Order">For each reported state, the fit's own.</param>
internal sealed record StateReading(StateModel Model, Matrix<double> Covariance, Posterior Apart, int[] Order)
{
    public Fit Fit => Model.Fit;

    /// <summary>For each of the fit's nodes, its reported state.</summary>
    public int[] StateOfNode => [.. Fit.Model.Kinetics.Nodes.Select(node => Array.IndexOf(Order, node.State))];

    /// <summary>The whole model with the reported state of each of its nodes, if this is a reading of its lasting states.</summary>
    public (Fit Fit, int[] StateOfNode)? Whole { get; init; }

    /// <summary>For an instrument that resolves sub-states, and so needs them to read a path.</summary>
    public (Fit Fit, int[] StateOfNode) ForPaths => Whole ?? (Fit, StateOfNode);

    /// <summary>With the states numbered from the slowest.</summary>
    public static StateReading Of(StateModel model, Workers workers)
    {
        Fit fit = model.Fit;
        int n = model.Shape.LevelCount;
        Chain chain = fit.ChainAt(VariableSet.Empty);
        double Exit(int node) => Enumerable.Range(node / n * n, n).Where(to => to != node).Sum(to => chain.Generator[(node * chain.Size) + to]);
        double Speed(int state) => Enumerable.Range(state * n, n).Sum(node => Math.Log(Exit(node)));
        Posterior apart = fit.Apart(workers);
        return new(model, model.Curvature.Completed(workers).Covariance, apart, [.. Enumerable.Range(0, model.SubStateCount).OrderBy(Speed)]);
    }

    /// <summary>The fit's node for a reported state and a level.</summary>
    public int NodeOf(int state, int level) => (Order[state] * Model.Shape.LevelCount) + level;

    /// <summary>A reader of its states, or of lumps of them.</summary>
    /// <param name="stateOfNode">Null for <see cref="StateOfNode"/>.</param>
    public GeneratorReader Reader(int[]? stateOfNode = null) => new(Fit, stateOfNode ?? StateOfNode)
    {
        ByLevel = Model.Shape.Switches == Switches.ByLevel,
        FastestMeasured = Model.Shape.FastestMeasured,
    };

    /// <summary>Some of a reader's quantities, with each molecule's influence on them if there are several.</summary>
    /// <param name="reader">Of this fit.</param>
    /// <param name="inputOrder">For each molecule in the order of the input, its place among the recordings.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="wanted">Null for all.</param>
    public Quantity[] Read(GeneratorReader reader, IReadOnlyList<int> inputOrder, Workers workers, Func<QuantityKey, bool>? wanted = null)
    {
        Matrix<double>? scores = inputOrder.Count > 1 && Fit.Model.Parameters.Length > 0
            ? Matrix<double>.Build.DenseOfColumns(inputOrder.Select(Apart.ScoreOf)) : null;
        return reader.Read(Covariance, scores, wanted ?? (_ => true), workers);
    }
}
