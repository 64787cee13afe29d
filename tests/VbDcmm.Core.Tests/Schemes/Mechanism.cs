using VbDcmm.Numerics;
using VbDcmm.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Schemes;

/// <summary>Short ways to write schemes and simulate them.</summary>
internal static class Mechanism
{
    /// <summary>From text such as "a=1 b=2".</summary>
    public static VariableSet Table(string pairs) => new(pairs.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='))
        .Select(pair => KeyValuePair.Create(pair[0], double.Parse(pair[1], System.Globalization.CultureInfo.InvariantCulture))));

    /// <summary>Steps are parted by semicolons.</summary>
    public static SchemeDraft Draft(string steps, string levels = "", string guess = "", params string[] variables) =>
        new(steps.Split(';')) { Levels = Table(levels), Guess = Table(guess), Variables = variables };

    public static DwellList Dwells(KineticScheme scheme, int intervals, DwellRule rule, int seed = 1, string variables = "")
    {
        DwellSimulator simulator = SchemeSimulation.DwellsOf(scheme, Table(variables));
        return rule.Apply($"{seed} {variables}", simulator.Draw(new SeededRandom(seed), intervals), cutAtEnds: true) with { Variables = Table(variables) };
    }

    public static SchemeFit Fit(SchemeDraft draft, params DwellList[] lists) =>
        new SchemeFitter((draft with { Guess = VariableSet.Empty }).Build(), new DwellData(lists), new()).Run();

    /// <summary>Within 1.7 times the 95% interval, which chance alone misses once in a thousand.</summary>
    public static void AssertRecovers(VariableSet truth, SchemeFit fit) => Assert.All(fit.Parameters, parameter =>
    {
        Assert.True(parameter.Determined, parameter.Name);
        Assert.InRange(truth[parameter.Name] - parameter.Value, 1.7 * (parameter.Lower - parameter.Value), 1.7 * (parameter.Upper - parameter.Value));
    });
}
