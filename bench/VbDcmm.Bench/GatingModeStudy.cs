using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Tests.Instruments;
using VbDcmm.Tests.Search.Schemes;

namespace VbDcmm.Bench;

/// <summary>How often the search for states counts the modes of gating rightly, in dwell lists with a dead time of 68 microseconds.</summary>
internal sealed class GatingModeStudy : IBenchmark
{
    private const int Sets = 20, Intervals = 6000;
    private const string Bursts = "A <> B : a, b; B <> O : beta, alpha", Rates = "a=200 b=1000 beta=11000 alpha=2000";

    public void Run(Workloads work)
    {
        (string Name, SchemeDraft Scheme, int Modes)[] cases =
        [
            ("C-O", Mechanism.Draft("C <> O : beta, alpha", guess: "beta=500 alpha=2000"), 1),
            ("C-C-O", Patch.Scheme, 1),
            ("C-C-C-O", Mechanism.Draft($"D <> A : c, d; {Bursts}", "D=1 A=1 B=1 O=2", $"{Rates} c=3 d=10"), 1),
            ("C-C-O-O", Mechanism.Draft($"{Bursts}; O <> P : c, d", "A=1 B=1 O=2 P=2", $"{Rates} c=500 d=300"), 1),
            ("Two modes of C-O", Patch.TwoModes, 2),
            ("Two modes of C-O, threefold apart", Patch.TwoModes with { Guess = Mechanism.Table("b=500 a=1500 b2=1500 a2=1500 s=3") }, 2),
            ("Two modes of C-C-O", Mechanism.Draft(
                $"{Bursts}; D <> E : a, b; E <> P : beta2, alpha2; A <> D : s, s", "A=1 B=1 O=2 D=1 E=1 P=2", $"{Rates} beta2=2000 alpha2=5000 s=5"), 2),
        ];
        int seed = 4000;
        foreach ((string name, SchemeDraft scheme, int modes) in cases)
        {
            bool IsRight(EnsembleFit fit) => fit.StateCount == modes && fit.Verdict == DisorderVerdict.Dynamic == modes > 1;
            EnsembleFit[] fits =
                [.. Enumerable.Range(0, Sets).Select(_ => EnsembleAnalysis.Run([Mechanism.Dwells(scheme.Build(), Intervals, new(68e-6), ++seed)], threads: 1))];
            Console.WriteLine($"  {name}: {modes} mode(s) in {fits.Count(IsRight)} of {Sets} sets; "
                + $"more in {fits.Count(fit => fit.StateCount > modes)}; adequate in {fits.Count(fit => fit.Adequate == true)}");
        }
    }
}
