using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;
using static VbDcmm.Tests.Search.Schemes.Recovery;

namespace VbDcmm.Tests.Search.Schemes;

public class SchemeFitTests
{
    private static readonly DwellRule Rule = new(1e-4);
    private static readonly SchemeDraft ShutShutOpen = Draft(
        "A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=50 b=300 beta=1500 alpha=800");

    [Fact]
    public void A_titration_comes_back_whatever_the_unit_of_concentration()
    {
        SchemeFit Titrate(string kon, params string[] conditions)
        {
            SchemeDraft truth = Draft(
                "R <> AR : kon * c, koff; AR <> O : beta, alpha", "R=1 AR=1 O=2", $"kon={kon} koff=500 beta=2000 alpha=700", "c");
            SchemeFit fit = Fit(truth, [.. conditions.Select((condition, seed) => Dwells(truth.Build(), 3000, Rule, seed, condition))]);
            AssertRecovers(truth.Guess, fit);
            return fit;
        }

        Assert.Equal(Titrate("1e8", "c=1e-6", "c=1e-5").Evidence, Titrate("100", "c=1", "c=10").Evidence, 0.02);
    }

    [Fact]
    public void A_force_series_comes_back_far_from_zero_force()
    {
        SchemeDraft truth = Draft(
            "F <> U : ku * exp(xu * f / 4.11), kf * exp(-xf * f / 4.11)", guess: "ku=1e-12 xu=9 kf=1e14 xf=8.5", variables: "f");
        AssertRecovers(
            truth.Guess, Fit(truth, [.. Enumerable.Range(0, 3).Select(i => Dwells(truth.Build(), 2000, Rule, i, $"f={13 + i}"))]));
    }

    [Fact]
    public void The_dwells_of_two_channels_give_back_the_rates_of_one()
    {
        SchemeDraft one = Draft("C <> O : beta, alpha", guess: "beta=100 alpha=300");
        KineticScheme both = Draft("A <> B : 2 * beta, alpha; B <> C : beta, 2 * alpha", guess: "beta=100 alpha=300").Build();
        var data = new DwellMeasurement([Dwells(both, 2000, Rule)]);
        AssertRecovers(one.Guess, new SchemeFitter((one with { Guess = VariableSet.Empty }).Build(), data, new() { ChannelCount = 2 }).Run());
    }

    [Fact]
    public void A_bad_guess_does_no_worse_than_none()
    {
        DwellList list = Dwells(ShutShutOpen.Build(), 1500, Rule);
        KineticScheme misled = (ShutShutOpen with { Guess = Table("a=1e9 b=1e-6 beta=1e-3 alpha=1e7") }).Build();
        Assert.InRange(new SchemeFitter(misled, new DwellMeasurement([list]), new()).Run().LogLikelihood - Fit(ShutShutOpen, list).LogLikelihood, -0.1, 0.1);
    }

    [Fact]
    public void Equivalent_schemes_tie_and_a_simpler_one_loses()
    {
        DwellList list = Dwells(ShutShutOpen.Build(), 5000, Rule);
        SchemeFit[] fits = SchemeRanking.Rank(
            [Fit(Draft("C <> O"), list), Fit(ShutShutOpen, list), Fit(Draft("A <> O <> B", "A=1 B=1 O=2"), list)]);
        Assert.Equal([true, true, false], fits.Select(fit => fit.Tied));
        Assert.Equal(fits[0].LogLikelihood, fits[1].LogLikelihood, 0.05);
        Assert.Equal("C-O", fits[2].Name);
    }

    [Theory]
    [InlineData(2.9, 5, true)]
    [InlineData(3.1, 5, false)]
    [InlineData(5, 0.2, true)]
    [InlineData(5, 0.3, false)]
    public void A_tie_needs_close_evidence_or_the_same_likelihood(double evidenceGap, double likelihoodGap, bool tied)
    {
        var fit = new SchemeFit(ShutShutOpen.Build(), SchemeEstimate.Unfitted(new double[4]));
        SchemeFit[] ranked = SchemeRanking.Rank([fit with { Evidence = -evidenceGap, LogLikelihood = -likelihoodGap }, fit]);
        Assert.Equal([(tied, "A-B-O #2"), (tied, "A-B-O")], ranked.Select(one => (one.Tied, one.Name)));
    }

    [Theory]
    [InlineData(0.09, true)]
    [InlineData(0.11, false)]
    public void A_value_is_determined_if_little_of_its_variance_is_the_priors(double share, bool determined) =>
        Assert.Equal(determined, new SchemeEstimate([0], [1], [share]).OfParameter(0).Determined);

    [Fact]
    public void What_the_data_leave_open_is_called_undetermined()
    {
        // Two shut nodes and one open show four numbers, and a triangle has six rates. The exit from the open node is still known.
        SchemeFit triangle = Fit(Draft("A <> B; B <> O; O <> A", "A=1 B=1 O=2"), Dwells(ShutShutOpen.Build(), 5000, Rule));
        Assert.True(triangle.Parameters.Count(parameter => !parameter.Determined) >= 3);
        Limits exit = triangle.Estimate.OfRate(triangle.Scheme.Arrows.Where(step => step.From == 2), VariableSet.Empty);
        Assert.InRange(Math.Log(800), exit.Lower - 0.03, exit.Upper + 0.03);
        Assert.True(exit.Determined);

        SchemeDraft oneForce = Draft("F <> U : ku * exp(x * f), kf", guess: "ku=10 x=0.5 kf=200", variables: "f");
        Assert.Equal([false, false, true],
            Fit(oneForce, Dwells(oneForce.Build(), 2000, Rule, 1, "f=4")).Parameters.Select(parameter => parameter.Determined));
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(400, true)]
    public void Detailed_balance_loses_only_on_a_driven_cycle(int back, bool balanced)
    {
        SchemeDraft cycle = Draft("A <> B : a, b; B <> C : d, e; C <> A : f, g", "A=1 B=2 C=3", $"a=400 b={back} d=300 e=200 f=200 g=300");
        DwellList list = Dwells(cycle.Build(), 3000, new(3e-4));
        SchemeFit free = Fit(cycle, list), reversible = Fit(cycle with { Reversible = true }, list);
        AssertRecovers(cycle.Guess, free);
        Assert.Equal(balanced, reversible.Evidence > free.Evidence - SchemeRanking.TieMargin);
    }

    [Fact]
    public void Neither_threads_nor_the_order_of_the_lists_matter()
    {
        DwellList[] lists = [Dwells(ShutShutOpen.Build(), 800, Rule), Dwells(ShutShutOpen.Build(), 800, new(2e-4), seed: 2)];
        KineticScheme scheme = (ShutShutOpen with { Guess = VariableSet.Empty, Fixed = Table("a=50") }).Build();
        SchemeFit one = new SchemeFitter(scheme, new DwellMeasurement(lists), new()).Run();
        SchemeFit two = new SchemeFitter(scheme, new DwellMeasurement([lists[1], lists[0]]), new() { Workers = new(2) }).Run();
        Assert.Equal(one.Parameters, two.Parameters);
        Assert.Equal((50, 50, true), (one.Parameters[0].Value, one.Parameters[0].Upper, one.Parameters[0].Fixed));
    }

    [Theory]
    [InlineData(2.9, 1)]
    [InlineData(3.1, 2)]
    public void The_search_keeps_a_denser_scheme_only_if_it_leads_clearly(double lead, int kept)
    {
        var sparse = new SchemeFit(Draft("C <> O").Build(), SchemeEstimate.Unfitted(new double[2]));
        var dense = new SchemeFit(ShutShutOpen.Build(), SchemeEstimate.Unfitted(new double[4])) { Evidence = lead };
        Assert.Equal(kept, SchemeSearch.Sparse([dense, sparse]).Count);
    }

    [Theory]
    [InlineData(new[] { 0.0, -50, -60 }, 2)]
    [InlineData(new[] { 0, -0.1, -0.2, -2.9, -3.1 }, 4)]
    [InlineData(new[] { 0.0, 0, 0, 0, 0, 0, 0, 0 }, 6)]
    public void The_search_grows_the_best_two_schemes_and_those_that_tie(double[] evidences, int grown)
    {
        KineticScheme scheme = Draft("C <> O").Build();
        List<SchemeFit> ranked = [.. evidences.Select(evidence => new SchemeFit(scheme, SchemeEstimate.Unfitted(new double[2])) { Evidence = evidence })];
        Assert.Equal(ranked[..grown], SchemeSearch.Parents(ranked));
    }

    [Fact]
    public void The_search_finds_a_chain_of_four_nodes_or_its_equivalent()
    {
        SchemeDraft truth = Draft("A <> B : a, b; B <> C : d, e; C <> D : f, g", "A=1 B=1 C=2 D=2", "a=40 b=400 d=1500 e=1000 f=200 g=60");
        DwellList list = Dwells(truth.Build(), 5000, Rule);
        SchemeFit best = SchemeRanking.Rank(new SchemeSearch(new DwellMeasurement([list]), new()).Run(maxNodeCount: 5, count: 3))[0];
        Assert.Equal((4, 6), (best.NodeCount, best.FreeCount));
        Assert.Equal(Fit(truth, list).LogLikelihood, best.LogLikelihood, 0.3);
    }
}
