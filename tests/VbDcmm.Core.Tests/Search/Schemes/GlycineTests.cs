using VbDcmm.Formats;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Search.Schemes;

/// <summary>The glycine receptors of Burzomato et al. (2004). The counts and likelihoods are HJCFIT's.</summary>
public class GlycineTests
{
    private const string Guess = "alpha1=5000 alpha2=2700 alpha3=800 beta1=500 beta2=2000 beta3=15000 gamma1=7500 gamma2=1500 gamma3=300 "
        + "delta1=1200 delta2=12000 delta3=120000 kp=4.5e6 km=1000 kfp=4.5e8 kfm=2000";

    private const string Published =
        "alpha1=3400 alpha2=2100 alpha3=7000 beta1=4200 beta2=28000 beta3=129000 gamma1=29000 gamma2=18000 gamma3=900 "
        + "delta1=180 delta2=6800 delta3=20900 kp=0.59e6 km=300 kfp=150e6 kfm=1200";

    [SkippableTheory]
    [InlineData(0, 15786, 6161, 1480, 67944.3552)]
    [InlineData(1, 17576, 6290, 6, 58960.8143)]
    [InlineData(2, 17447, 5153, 12, 63835.0115)]
    [InlineData(3, 12510, 3974, 19, 47221.3128)]
    public void Each_file_gives_the_known_counts_and_likelihood(int file, int intervals, int openings, int groups, double logLikelihood)
    {
        DwellList list = Lists()[file];
        Assert.Equal((intervals, openings, groups), (list.IntervalCount, list.OpenCount, list.GroupCount));
        Assert.Equal(
            logLikelihood, new SchemeFitter(Flip(Guess), new DwellMeasurement([list]), new() { MaxIterations = 0 }).Run().LogLikelihood, 0.01);
    }

    [SkippableTheory]
    [InlineData(Guess)]
    [InlineData(Published)]
    public void The_fit_reaches_the_known_top(string guess)
    {
        SchemeFit fit = new SchemeFitter(Flip(guess), new DwellMeasurement(Lists()), new() { Restarts = 0 }).Run();
        Assert.Equal(14, fit.FreeCount);
        Assert.InRange(fit.LogLikelihood, 264541, 264560);
        Assert.All(fit.Parameters, parameter => Assert.InRange(parameter.Value / Table(Published)[parameter.Name], 0.4, 2.5));
    }

    private static KineticScheme Flip(string guess) => (Draft(
        "R <> R1 : 3*kp*c, km; R1 <> R2 : 2*kp*c, 2*km; R2 <> R3 : kp*c, 3*km; F1 <> F2 : 2*kfp*c, 2*kfm; F2 <> F3 : kfp*c, 3*kfm;"
        + string.Join(';', "123".Select(i => $"R{i} <> F{i} : delta{i}, gamma{i}; F{i} <> O{i} : beta{i}, alpha{i}")),
        "R=1 R1=1 R2=1 R3=1 F1=1 F2=1 F3=1 O1=2 O2=2 O3=2",
        guess,
        "c") with
    { Reversible = true }).Build();

    private static DwellList[] Lists() =>
        [Read("A-10", "10e-6", 4e-3, burst: true), Read("B-30", "30e-6", 1), Read("C-100", "100e-6", 0.06),
            Read("D-1000", "1000e-6", 0.02)];

    private static DwellList Read(string name, string glycine, double criticalTime, bool burst = false) => DwellReader.Read(
        new TraceFile(Repository.Shared($"data/instruments/glycine/{name}.scn"), name),
        new(30e-6, criticalTime, burst) { Variables = Table($"c={glycine}") })[0];
}
