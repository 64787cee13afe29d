using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Search.Schemes;
using VbDcmm.Simulation;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;
using static VbDcmm.Tests.Search.Schemes.Recovery;

namespace VbDcmm.Tests.Search.Schemes;

public class MissedEventsTests
{
    // Rates per dead time. The second has complex roots, the third repeated ones, and the last flickers as glycine's receptor does.
    public static TheoryData<string, string> Chains => new()
    {
        { "A <> B : 0.4, 1.5", "A=1 B=2" },
        { "A > B : 0.5; B > C : 0.6; C > A : 0.7; C <> O : 0.3, 0.8", "A=1 B=1 C=1 O=2" },
        { "A <> O : 0.3; B <> O : 0.3; C <> O : 0.3", "A=1 B=1 C=1 O=2" },
        { "A <> B : 0.4, 1.1; B <> C : 1.3, 0.9; C <> A : 0.2, 0.3; C <> D : 0.1, 0.2", "A=1 B=2 C=3 D=3" },
        { "R <> F : 0.66, 0.04; F <> O : 3.5, 0.15", "R=1 F=1 O=2" },
    };

    [Theory]
    [MemberData(nameof(Chains))]
    public void Densities_are_those_of_a_chain_that_counts_the_age_of_each_sojourn(string steps, string levels)
    {
        KineticScheme scheme = Draft(steps, levels).Build();
        double[] generator = scheme.Generator(VariableSet.Empty, []);
        var kinetics = new SchemeKinetics(scheme, new DwellInstrument([Dwells(scheme, 50, new(1))]), atEquilibrium: true);
        var gateways = new Gateways(kinetics.Nodes, kinetics.Steps(VariableSet.Empty));
        int n = scheme.NodeCount;
        using MatrixPool pool = MatrixPool.Open();
        var missed = new MissedEvents(
            new(), gateways, TapedMatrix.Of(n, n, (i, j) => generator[(i * n) + j]), [.. Enumerable.Repeat(5, scheme.LevelCount)]);
        for (int level = 0; level < scheme.LevelCount; level++)
        {
            LevelDensity density = missed.Levels[level];
            int[] targets = gateways.OutOf[level];
            double Seen(TapedMatrix matrix, int row) =>
                targets.Select((gate, column) => matrix[row, column] * missed.Detected[gate, 0]).Sum();
            Assert.Equal(missed.Detected[gateways.Into[level][0], 0], Seen(density.Total, 0), 1e-9);
            int first = gateways.Nodes[gateways.Into[level][0]];
            double[] coarse = AgedChain(generator, gateways.LevelOf, first, 100),
            fine = AgedChain(generator, gateways.LevelOf, first, 200);
            foreach ((int piece, double time) in new[] { (0, 0.5), (1, 1.5), (2, 3.0), (3, 6.0) })
            {
                double Around(double[] ends, int parts) => (ends[(int)((time + 2) * parts) - 1] + ends[(int)((time + 2) * parts)]) / 2;
                double expected = (2 * Around(fine, 200)) - Around(coarse, 100);
                double actual = Seen(density.Densities[piece],
                    gateways.Into[level].Length * TimeGrid.Steps / 2) * (piece < 2 ? 1 : Math.Exp(-density.Decay * time));
                Assert.Equal(1, actual / expected, 2e-3);
            }
        }
    }

    [Fact]
    public void With_next_to_no_dead_time_the_likelihood_is_that_of_exponentials()
    {
        KineticScheme scheme = Draft("C <> O : up, down", guess: "up=3 down=40").Build();
        Interval[] record = [new(2, 9), new(1, 0.5), new(2, 0.01), new(1, 7), new(2, 0.06)];
        DwellList list = new DwellRule(1e-9).Apply("list", record, cutAtEnds: true);
        double expected = (2 * Math.Log(3)) - (3 * 7.5) + Math.Log(40) - (40 * 0.07);
        Assert.Equal(expected, new SchemeFitter(scheme, new DwellMeasurement([list]), new() { MaxIterations = 0 }).Run().LogLikelihood, 1e-4);
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData(12.0, false)]
    [InlineData(12.0, true)]
    public void The_gradient_is_that_of_differences(double? criticalTime, bool burst)
    {
        KineticScheme scheme = Draft(
            "E <> A; A <> B; B <> C; C <> E; C <> D",
            "E=1 A=1 B=2 C=3 D=3",
            "k_E_A=0.05 k_A_E=0.2 k_A_B=0.4 k_B_A=0.6 k_B_C=0.5 k_C_B=0.3 k_C_E=0.1 k_E_C=0.02 k_C_D=0.1 k_D_C=0.2").Build();
        var instrument = new DwellInstrument(
            [Dwells(scheme, 400, new(1, criticalTime, burst)), Dwells(scheme, 300, new(0.5, criticalTime, burst), seed: 2)]);
        var kinetics = new SchemeKinetics(scheme, instrument, atEquilibrium: true);
        var model = new Model(kinetics, instrument);
        double[] position = model.PositionOf(kinetics.StartAt(scheme.GivenValues, Estimate.Empty));
        Posterior At(int p, double step) => new(model, [], [.. position.Select((value, q) => q == p ? value + step : value)], new(1));
        Assert.All(Enumerable.Range(0, position.Length), p =>
            Assert.Equal((At(p, 1e-4).Value - At(p, -1e-4).Value) / 2e-4, At(p, 0).Gradient[p], 0.01));
    }

    [Fact]
    public void Rates_come_back_when_most_shuttings_are_missed()
    {
        SchemeDraft truth = Draft(
            "R <> F : delta, gamma; F <> O : beta, alpha", "R=1 F=1 O=2", "delta=300 gamma=8000 beta=30000 alpha=2000");
        AssertRecovers(truth.Guess, Fit(truth, Dwells(truth.Build(), 40_000, new(30e-6))));
    }

    [Fact]
    public void Rates_come_back_from_segments_shorter_than_a_few_dwells()
    {
        SchemeDraft truth = Draft("C <> O : up, down", guess: "up=1 down=3");
        var simulator = new DwellSimulator(truth.Build().Generator(VariableSet.Empty, truth.Build().GivenValues), [1, 2]);
        var random = new SeededRandom(1);
        Interval[] record = [.. Enumerable.Range(0, 3000).SelectMany(_ => simulator.Draw(random, 1000, duration: 3).Append(new(0, 0)))];
        AssertRecovers(truth.Guess, Fit(truth, new DwellRule(0.02).Apply("short", record, cutAtEnds: true)));
    }

    /// <summary>
    /// The rate at which another level is detected, in steps of a part of the dead time, after a dwell starts and is itself detected.
    /// </summary>
    private static double[] AgedChain(double[] generator, int[] levelOf, int first, int parts)
    {
        int n = levelOf.Length;
        Matrix<double> step = JumpChain.Exponential(
            Matrix<double>.Build.Dense(n, n, (i, j) => i == j ? 0 : generator[(i * n) + j] / parts));
        double[] ends = new double[9 * parts];
        double[,] chances = new double[n, parts + 1];
        chances[first, 0] = 1;
        for (int t = 0; t < ends.Length; t++)
        {
            double[,] next = new double[n, parts + 1];
            for (int cell = 0; cell < n * n; cell++)
            {
                (int from, int to) = Math.DivRem(cell, n);
                bool stays = levelOf[to] == levelOf[from];
                for (int age = 0; age < parts && (stays || t >= parts); age++)
                {
                    next[to, stays && levelOf[to] != levelOf[first] ? age + 1 : 0] += chances[from, age] * step[from, to];
                }
            }

            chances = next;
            ends[t] = Enumerable.Range(0, n).Sum(node => next[node, parts]) * parts;
        }

        return ends;
    }
}
