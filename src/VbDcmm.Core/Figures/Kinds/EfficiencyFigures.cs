using VbDcmm.Figures.Drawing;
using VbDcmm.Figures.Pooling;
using VbDcmm.Instruments.Photons;
using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>The bursts of one condition, and their fits if every one has a fit.</summary>
internal sealed record BurstPool(string? Condition, IReadOnlyList<PhotonStream> Bursts, IReadOnlyList<PhotonFit> Fits);

/// <summary>The FRET efficiency of bursts: against their stoichiometry, and as a histogram beside the model's.</summary>
internal static class EfficiencyFigures
{
    public const string SecondTitle = "Second acceptor's share";

    private const string EfficiencyTitle = "FRET efficiency";

    // With fewer molecules than this there is no histogram of them, so each is cut into runs of this many photons.
    private const int FewestMolecules = 100, RunLength = 50;

    // More recoloured photons than this do not make the model's line visibly smoother.
    private const double MostRecoloured = 5e6;

    // No edge lies on a simple ratio of small counts, which would fill every other bin.
    private static readonly Bins Shares = new(-0.191, 0.04, 35);

    public static Figure Stoichiometry(IReadOnlyList<BurstPool> pools) =>
        Figure.SideBySide(pools, pool => pool.Condition, (pool, notes) => [Stoichiometry(pool.Bursts, notes)]).Squared();

    public static Figure Histogram(IReadOnlyList<BurstPool> pools, FigureOptions options, CancellationToken cancellation) =>
        Figure.SideBySide(pools, pool => pool.Condition, (pool, notes) =>
            [.. SignalsOf(pool, options).Select(signal => Histogram(pool, signal, options, notes, cancellation))]);

    private static IEnumerable<Signal> SignalsOf(BurstPool pool, FigureOptions options)
    {
        yield return new(options.SignalName ?? EfficiencyTitle, stream => stream.Efficiency, fit => fit.Levels);
        if (pool.Bursts.All(burst => burst.HasSecondAcceptor))
        {
            yield return new(SecondTitle, stream => stream.SecondAcceptorShare!.Value, fit => fit.SecondAcceptorShares);
        }
    }

    private static Scale Axis(string title) => new(title) { Min = Shares.Start, Max = Shares.End };

    /// <summary>-1 for a value that is in no bin.</summary>
    private static int BinOf(double value) =>
        value >= Shares.Start && value < Shares.End ? (int)((value - Shares.Start) / Shares.Width) : -1;

    private static double[] Count(IEnumerable<double> values)
    {
        double[] counts = new double[Shares.Length];
        foreach (int bin in values.Select(BinOf).Where(bin => bin >= 0))
        {
            counts[bin]++;
        }

        return counts;
    }

    /// <summary>The signal of each molecule, or of each run of photons where the molecules are few.</summary>
    private static double[] Values(Signal signal, IReadOnlyList<PhotonStream> streams) =>
    [
        .. from stream in streams
           let count = streams.Count < FewestMolecules ? Math.Max(1, stream.PhotonCount / RunLength) : 1
           from run in Enumerable.Range(0, count)
           select signal.Of(stream.Part((run * RunLength)..(run == count - 1 ? stream.PhotonCount : (run + 1) * RunLength))),
    ];

    private static void NoteOutside(List<string> notes, int all, double shown) =>
        notes.AddRange(shown < 0.995 * all ? [$"{Words.Percent(1 - (shown / all))} lie beyond the axes."] : []);

    private static Panel Stoichiometry(IReadOnlyList<PhotonStream> bursts, List<string> notes)
    {
        if (!bursts.Any(burst => burst.HasTwoLasers))
        {
            return Panel.Saying("A stoichiometry needs a second laser.");
        }

        Datum[] cells =
        [
            .. from burst in bursts
               let cell = (X: BinOf(burst.Efficiency), Y: BinOf(burst.Stoichiometry ?? double.NaN))
               where cell.X >= 0 && cell.Y >= 0
               group burst by cell into same
               orderby same.Key
               let at = same.Key
               select new Datum(Shares.Edge(at.X), Shares.Edge(at.Y), Shares.Edge(at.X + 1), Shares.Edge(at.Y + 1), same.Count()),
        ];
        NoteOutside(notes, bursts.Count, cells.Sum(cell => cell.Value));
        return new("", Axis(EfficiencyTitle), Axis("Stoichiometry"),
            [new(MarkStyle.Boxes, "Bursts", Palette.Ink, cells) { InLegend = false }])
        {
            Heat = new("Bursts") { Log = true, Min = 1, Padding = 0 },
            Captions = [$"N = {Words.Count(bursts.Count, "burst")}"],
        };
    }

    private static Panel Histogram(BurstPool pool, Signal signal, FigureOptions options, List<string> notes, CancellationToken cancellation)
    {
        double[] values = Values(signal, pool.Bursts), counts = Count(values);
        NoteOutside(notes, values.Length, counts.Sum());

        // Conditions of different sizes can share an axis only as densities.
        double unit = options.Look.Overlay ? 1 / (values.Length * Shares.Width) : 1;
        string counted = values.Length > pool.Bursts.Count ? $"Runs of {RunLength} photons" : "Bursts";
        Scale height = options.Look.Overlay ? new("Probability density") { Min = 0 } : Scale.Counts(counted) with { Padding = 0.12 };
        Datum[] bars = [.. counts.Select((count, bin) => new Datum(Shares.Edge(bin), 0, Shares.Edge(bin + 1), count * unit))];
        List<Mark> marks = [new(MarkStyle.Boxes, "Measured", Palette.Pale, bars) { Overlaid = true }];
        long photons = pool.Bursts.Sum(burst => (long)burst.PhotonCount);
        if (pool.Fits.Count > 0 && !options.Look.Overlay)
        {
            Func<SeededRandom, PhotonStream>[] molecules = [.. pool.Fits.OrderBy(fit => fit.Name, StringComparer.Ordinal).Select(Recolouring.Copier)];
            int copies = (int)Math.Clamp(MostRecoloured / photons, 1, Math.Max(1, options.Simulations));
            double[] expected = Count(Enumerable.Range(0, copies).SelectMany(copy =>
            {
                cancellation.ThrowIfCancellationRequested();
                var random = new SeededRandom(options.Seed, copy);
                return Values(signal, Array.ConvertAll(molecules, copier => copier(random)));
            }));
            Datum[] line = [.. expected.Select((count, bin) => new Datum(Shares.Edge(bin) + (Shares.Width / 2), count / copies))];
            marks.Add(new(MarkStyle.Line, "Model", Palette.Accent, line));
            marks.AddRange(Levels(signal, pool.Fits));
            notes.Add("Model: the same photons, with colours drawn from the fit.");
        }

        return new("", Axis(signal.Title), height, marks)
        {
            Captions = [$"N = {Words.Count(pool.Bursts.Count, "molecule")}, {Words.Count(photons, "photon")}"],
        };
    }

    private static IEnumerable<Mark> Levels(Signal signal, IReadOnlyList<PhotonFit> fits) =>
        fits.Any(fit => fit.Shares.Length != fits[0].Shares.Length) ? [] :
        from level in Enumerable.Range(0, fits[0].Shares.Length)
        let mean = fits.Average(fit => signal.LevelsOf(fit)[level])
        select Mark.Guide("Levels", new(mean, 0), new(mean, double.PositiveInfinity));

    /// <summary>A share of the colours that can be drawn.</summary>
    private sealed record Signal(string Title, Func<PhotonStream, double> Of, Func<PhotonFit, IReadOnlyList<double>> LevelsOf);
}
