using VbDcmm.Instruments;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Search.Schemes;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Bench;

/// <summary>On simulations: whether the true scheme leads or ties among its rivals, and whether its intervals hold the truth.</summary>
internal sealed class SchemeStudy : IBenchmark
{
    private const int Repeats = 10;

    private static readonly SchemeDraft Cycle = Draft(
        "A <> B : a, b; B <> C : d, e; C <> A : f, g", "A=1 B=2 C=3", "a=4 b=1 d=3 e=1.5 f=3 g=1.5");

    // Each has the truth first.
    private static readonly (string Name, string[] Conditions, SchemeDraft[] Schemes)[] Experiments =
    [
        ("titration", ["c=1", "c=3", "c=10"],
        [
            Draft("R <> AR : kon * c, koff; AR <> O : beta, alpha", "R=1 AR=1 O=2", "kon=0.6 koff=2 beta=6 alpha=4", "c"),
            Draft("R <> O : kon * c, koff", variables: "c"),
            Draft("D <> R : a, b; R <> O : kon * c, koff", "D=1 R=1 O=2", variables: "c"),
        ]),
        ("force series", ["f=13", "f=13.5", "f=14"],
        [
            Draft("F <> U : ku * exp(xu * f / 4.11), kf * exp(-xf * f / 4.11)", guess: "ku=2e-7 xu=5 kf=1.5e6 xf=4", variables: "f"),
            Draft("F <> U : ku * exp(xu * f / 4.11), kf", variables: "f"),
            Draft("F <> U : ku * exp(xu * f / 4.11), kf * exp(-xf * f / 4.11); F <> M", "F=1 M=1 U=2", variables: "f"),
        ]),
        ("driven cycle", [""], [Cycle, Cycle with { Reversible = true }, Draft("A <> B <> C", "A=1 B=2 C=3")]),
        ("balanced cycle", [""], [Cycle with { Guess = Table("a=4 b=2 d=3 e=3 f=1.5 g=3"), Reversible = true }, Cycle]),
        ("C-C-O", [""],
        [
            Draft("A <> B : a, b; B <> O : beta, alpha", "A=1 B=1 O=2", "a=0.7 b=1.5 beta=6 alpha=4"),
            Draft("A <> O <> B", "A=1 B=1 O=2"),
            Draft("C <> O"),
        ]),
    ];

    public void Run(Workloads work)
    {
        List<bool> allCovered = [];
        int seed = 0;
        foreach (Recorder recorder in Enum.GetValues<Recorder>())
        {
            List<bool> ownCovered = [];
            foreach ((string name, string[] conditions, SchemeDraft[] schemes) in Experiments)
            {
                SchemeFit[][] runs = [.. Enumerable.Range(1, Repeats).Select(_ => Fits(recorder, conditions, schemes, ++seed))];
                bool[] covered = [.. runs.SelectMany(fits => fits[0].Parameters).Select(parameter =>
                    parameter.Determined && parameter.Lower < schemes[0].Guess[parameter.Name]
                        && schemes[0].Guess[parameter.Name] < parameter.Upper)];
                int Leads(int scheme) => runs.Count(fits => fits[scheme].Rank == 1 || fits[scheme].Tied);
                Console.WriteLine($"  {recorder,-7} {name,-15} of {Repeats}, the truth leads or ties in {Leads(0)}, its rivals in "
                    + $"{string.Join(" and ", Enumerable.Range(1, schemes.Length - 1).Select(Leads))}; "
                    + $"adequate in {runs.Count(fits => fits[0].Adequate == true)}; intervals cover {covered.Count(hit => hit)} of {covered.Length}");
                ownCovered.AddRange(covered);
            }

            Console.WriteLine($"  {recorder}: {ownCovered.Average(hit => hit ? 1.0 : 0):P1} of {ownCovered.Count} intervals cover");
            allCovered.AddRange(ownCovered);
        }

        Console.WriteLine($"  In all: {allCovered.Average(hit => hit ? 1.0 : 0):P1} of {allCovered.Count}");
    }

    /// <summary>In the order of the schemes. No fit is given a guess.</summary>
    private static SchemeFit[] Fits(Recorder recorder, string[] conditions, SchemeDraft[] schemes, int seed)
    {
        RecordingSet input = Recordings(schemes[0].Build(), recorder, seed, conditions);
        KineticScheme[] blank =
            [.. schemes.Select((draft, place) => (draft with { Guess = VariableSet.Empty, Name = $"{place}" }).Build())];
        IEnumerable<SchemeFit> fits = blank.Select(
            scheme => new SchemeFitter(scheme, input.ForScheme(scheme.LevelCount, new()), new()).Run());
        return [.. SchemeRanking.Rank(fits).OrderBy(fit => fit.Name, StringComparer.Ordinal)];
    }
}
