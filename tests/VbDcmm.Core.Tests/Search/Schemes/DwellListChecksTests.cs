using VbDcmm.Checks;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Search.Schemes;

public class DwellListChecksTests
{
    private static readonly SchemeDraft Modes =
        Draft("A <> B : a, b; B <> C : d, e; C <> D : f, g", "A=2 B=1 C=1 D=2", "a=3000 b=1000 d=60 e=100 f=3000 g=300");

    public static TheoryData<double?, bool, double> Records =>
        new() { { null, false, 100 }, { null, false, 0.03 }, { 0.002, false, 100 }, { 0.002, true, 100 } };

    [Theory]
    [MemberData(nameof(Records))]
    public void The_truth_passes_and_two_nodes_fail_however_the_record_is_cut(double? criticalTime, bool burst, double segment)
    {
        DwellSimulator simulator = DwellSimulator.Of(Modes.Build(), VariableSet.Empty);
        var random = new SeededRandom(1);
        List<Interval> record =
            [.. Enumerable.Range(0, (int)Math.Ceiling(10 / segment))
                .SelectMany(_ => simulator.Draw(random, 20000, segment).Append(new(0, 0)))];
        DwellList list = new DwellRule(1e-4, criticalTime, burst).Apply("patch", record, cutAtEnds: true);
        SchemeFit truth = new SchemeFitter(Modes.Build(), new DwellMeasurement([list]), new() { MaxIterations = 0 }).Run();
        Assert.Equal(4, truth.Checks.Count);
        Assert.All(truth.Checks, check => Assert.InRange(check.PValue, Comparison.Significance, 1));

        SchemeFit plain = Fit(Draft("C <> O"), list);
        Assert.Equal((true, false), (truth.Adequate, plain.Adequate));
        Assert.Contains("Successive dwells", plain.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_scheme_that_ignores_the_concentration_fails_under_each()
    {
        KineticScheme truth = Draft("C <> O : kon * c, koff", guess: "kon=100 koff=200", variables: "c").Build();
        SchemeFit fit = Fit(Draft("C <> O"), Dwells(truth, 2000, new(1e-4), 1, "c=3"), Dwells(truth, 2000, new(1e-4), 2, "c=1"));
        Assert.Equal(["c = 3", "c = 1"],
            fit.Checks.Where(check => check.Check == "Dwells on level 1" && !check.Passed).Select(check => check.Condition));
        Assert.All(fit.Checks.Where(check => check.Check == "Dwells on level 2"), check => Assert.True(check.Passed));
    }
}
