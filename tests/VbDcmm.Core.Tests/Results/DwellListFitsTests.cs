using VbDcmm.Results;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Results;

public class DwellListFitsTests
{
    [Fact]
    public void The_single_rates_allow_for_missed_events_and_their_limits_cover()
    {
        var scheme = Draft("C <> O : beta, alpha", guess: "beta=3000 alpha=1000").Build();
        DwellFit[] fits = [.. Enumerable.Range(1, 150).SelectMany(seed => new DwellListFits("", [Dwells(scheme, 1000, new(1e-4), seed)]).Rows())];
        double Truth(DwellFit fit) => fit.Level == 1 ? 3000 : 1000;
        Assert.Equal(1, fits.Average(fit => fit.Rate / Truth(fit)), 0.015);
        Assert.InRange(fits.Average(fit => fit.Lower < Truth(fit) && Truth(fit) < fit.Upper ? 1.0 : 0), 0.92, 0.98);
    }

    [Fact]
    public void Weights_count_the_dwells_that_are_seen_and_areas_count_all()
    {
        // Shut times of 0.1 ms and of 10 ms, four to one. The dead time hides 63% of the first kind and 1% of the second.
        var scheme = Draft("A <> O : a, b; B <> O : d, e", "A=1 B=1 O=2", "a=10000 b=8 d=100 e=2").Build();
        DwellList list = Dwells(scheme, 10_000, new(1e-4));
        DwellComponent slow = new DwellMixture(new DwellListFits("", [list]).Rows()[0], [1, 2, 3], default).Rows[0];
        Assert.Equal(2, slow.ComponentCount);
        Assert.Equal(0.01, slow.Lifetime, 0.001);
        Assert.Equal(0.2 * 0.99 / ((0.2 * 0.99) + (0.8 / Math.E)), slow.Weight, 0.03);
        Assert.Equal(0.2, slow.Area, 0.03);

        // A burst has five openings of 0.1 s on average.
        var bursts = new DwellBursts(list);
        List<DwellBurst> rows = bursts.Rows(bursts.CriticalTime(null, default));
        Assert.InRange(rows[0].CriticalTime, 3e-4, 6e-4);
        Assert.Equal(0.5, rows.Average(row => row.Duration), 0.05);
    }

    [Fact]
    public void Bursts_have_their_times_and_are_censored_at_a_gap()
    {
        Interval[] record = [new(1, 20), new(2, 2), new(1, 0.5), new(2, 1.5), new(1, 2), new(2, 4), new(1, 30), new(2, 3), new(0, 100), new(1, 2), new(2, 5)];
        List<DwellBurst> rows = new DwellBursts(new DwellRule(1).Apply("list", record, cutAtEnds: true)).Rows(criticalTime: 10);
        Assert.Equal(
            [(20, 10, 2, 0.75, false), (60, 3, 1, 1, true), (165.0, 5.0, 1, 1.0, true)],
            rows.Select(row => (row.Start, row.Duration, row.OpeningCount, row.OpenProbability, row.Censored)));
    }

    [Fact]
    public void One_exponential_gives_no_critical_time()
    {
        DwellList list = Dwells(Draft("C <> O : beta, alpha", guess: "beta=30 alpha=100").Build(), 1000, new(1e-4));
        Assert.Equal("NoCriticalTime", Assert.Throws<VbDcmmException>(() => new DwellBursts(list).CriticalTime(null, default)).ErrorId);
    }
}
