using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Tests.Paper.Evidence;

namespace VbDcmm.Tests.Paper.Gibbs;

public class DisorderTestTests
{
    private static readonly EvidenceSettings Quick = new() { MaxStateCount = 2, Restarts = 8 };

    [Fact]
    public void P_values_are_uniform_without_disorder_even_with_gaps()
    {
        double[] p = [.. Enumerable.Range(0, 300).Select(index => DisorderTest.Run(Fit(Preset.Homogeneous, 1200, index), 39, 1, default).PValue)];
        Assert.InRange(p.Count(value => value <= 0.05) / 300.0, 0.02, 0.08);
        Assert.InRange(p.Count(value => value <= 0.5) / 300.0, 0.42, 0.58);
    }

    [Fact]
    public void Disorder_gets_the_least_p_value()
    {
        DcmmFit fit = Fit(Preset.TwoState, 8800, 0);
        var test = DisorderTest.Run(fit, 99, 1, default);
        Assert.Equal((0.01, 99, fit.EvidenceGain), (test.PValue, test.SimulationCount, test.EvidenceGain));
        Assert.Empty(test.Warnings);
    }

    [Fact]
    public void Twins_have_the_traces_gaps()
    {
        DcmmFit fit = Fit(Preset.TwoState, 1000, 0);
        var twin = DisorderTest.Twin(fit.Filtered, new(FitModel.Of(fit)), 1, 0, default);
        Assert.Equal(fit.Filtered.LevelPath.Select(level => level == 0), twin.LevelPath.Select(level => level == 0));
        Assert.NotEqual(fit.Filtered.LevelPath, twin.LevelPath);
    }

    [Fact]
    public void A_trace_that_never_jumps_has_a_p_value_of_one() =>
        Assert.Equal(1, DisorderTest.Run(EvidenceScan.Run(LevelPaths.AsFiltered([.. Enumerable.Repeat((byte)2, 200)], 2)), 199, 1, default).PValue);

    private static DcmmFit Fit(Preset preset, int frames, int index)
    {
        byte[] levels = new byte[frames];
        new Simulator(Presets.Get(preset)).SimulatePaths(7, index, levels, []);
        return EvidenceScan.Run(LevelPaths.AsFiltered([.. levels.Select((level, t) => t % 400 >= 350 ? (byte)0 : level)], 2), Quick);
    }
}
