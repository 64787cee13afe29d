using VbDcmm.Kinetics.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>Simulates a scheme at its guess.</summary>
internal static class SchemeSimulation
{
    /// <summary>Each node is a state of its own. A scheme that has no equilibrium starts in its first node.</summary>
    public static TraceModel ModelOf(KineticScheme scheme, VariableSet variables, double[]? levels)
    {
        levels ??= [.. Enumerable.Range(0, scheme.LevelCount).Select(level => double.Lerp(0.2, 0.8, level / (scheme.LevelCount - 1.0)))];
        TraceModel.Require(levels.Length == scheme.LevelCount, "-Level", "a mean for each level of the scheme");
        IEnumerable<int> nodes = Enumerable.Range(0, scheme.NodeCount);
        IEnumerable<double>? first = scheme.IsConnected ? null : nodes.Select(node => node == 0 ? 1.0 : 0);
        return TraceModel.FromGenerator(
            levels, GeneratorOf(scheme, variables), scheme.NodeLevels.Select(level => level - 1), nodes, first) with
        {
            Name = variables.IsEmpty ? scheme.Name : $"{scheme.Name} ({variables})",
        };
    }

    private static double[] GeneratorOf(KineticScheme scheme, VariableSet variables)
    {
        scheme.RequireVariables(variables, "The simulation");
        return scheme.Generator(variables, scheme.RequireValues("A simulation"));
    }
}
