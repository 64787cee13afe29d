using VbDcmm.Figures.Kinds;
using VbDcmm.Numerics;
using VbDcmm.Search.States;
using static VbDcmm.Traces.Words;

namespace VbDcmm.Figures.Report;

/// <summary>What the report shows and says of ensembles of photons, beyond what it does of any ensemble.</summary>
internal static class PhotonReport
{
    private const int Copies = 10;

    private static readonly FigureOptions Options = new(SignalName: null, Times: null, Copies, SeededRandom.DefaultSeed);

    public static ReportFigure Molecule(EnsembleFit fit, FigureCommands commands)
    {
        int index = Enumerable.Range(0, fit.Bursts.Count).OrderBy(i => fit.Bursts[i].PhotonCount).ElementAt(fit.Bursts.Count * 19 / 20);
        const string Caption = "A large burst, with each photon's most probable level. The path misses brief stays, which the rates allow for.";
        return new(FigureKind.Trace, "One molecule", Caption, commands.Molecule(fit, index),
            () => BurstFigure.Draw(fit.Bursts[index].Stream, fit.Bursts[index], Options))
        {
            ColumnWidth = null,
        };
    }

    public static IEnumerable<ReportFigure> Figures(ReportBuilder report, string source)
    {
        EnsembleFit[] fits = [.. report.Ensembles.Where(ensemble => ensemble.Bursts.Count > 0)];
        if (fits.Length == 0)
        {
            yield break;
        }

        BurstPool[] pools =
            Array.ConvertAll(fits, fit => new BurstPool(fit.Condition, [.. fit.Bursts.Select(burst => burst.Stream)], fit.Bursts));
        yield return new(
            FigureKind.Stoichiometry,
            "The dyes",
            "Molecules with both dyes lie near a stoichiometry of 0.5. Those near 1 have only a donor, and those near 0 only an acceptor.",
            source,
            () => EfficiencyFigures.Stoichiometry(pools));
        yield return new(
            FigureKind.EfficiencyHistogram,
            "The efficiency",
            "The line should follow the bars. Molecules that change level within a burst lie between the levels.",
            source,
            () => EfficiencyFigures.Histogram(pools, Options, CancellationToken.None));
    }

    public static IEnumerable<string> Methods(EnsembleFit fit)
    {
        long photons = fit.Bursts.Sum(burst => (long)burst.Stream.DonorLaserCount);
        yield return $"One continuous-time model was fitted to the colours of {Count(photons, "photon")} from {Count(fit.TraceCount, "molecule")}"
            + $"{(fit.Condition is null ? "" : $" at {fit.Condition}")}, given their arrival times (Gopich and Szabo 2009).";
        if (fit.SecondAcceptorShares.Count > 0)
        {
            yield return "There were three colours. A level's efficiency counts both acceptors, and the second gave "
                + $"{List(fit.SecondAcceptorShares.Select(share => Number(share)))} of their photons, level by level.";
        }

        string?[] allowed =
        [
            fit.Bursts.Any(burst => burst.Stream.DonorBackground + burst.Stream.AcceptorBackground > 0) ? "background" : null,
            fit.Bursts.Any(burst => burst.Stream.PairChance > 0) ? "bursts that hold two molecules" : null,
            fit.Bursts.Any(burst => burst.Stream.DeadTime > 0) ? "afterpulses (photons that closely follow another were set aside)" : null,
            fit.Bursts.Any(burst => burst.HasDarkPhotons) ? "a blinking acceptor (told by the photons under its own laser)" : null,
            fit.Brightness.Count > 0 ? "levels that differ in brightness (by a parametric bootstrap)" : null,
        ];
        if (allowed.Any(part => part is not null))
        {
            yield return $"It allows for {List(allowed.OfType<string>())}.";
        }

        yield return fit.Bursts[0].Stream.Corrections is var (leakage, direct, gamma, beta) && (leakage, direct, gamma) != (0, 0, 1)
            ? $"Efficiencies were corrected with alpha {Number(leakage)}, delta {Number(direct)}, gamma {Number(gamma)} and beta {Number(beta)}."
            : "Efficiencies were not corrected for leakage, direct excitation or gamma.";
    }
}
