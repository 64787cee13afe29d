using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>Whether a fit of any kinetics to photons reproduces their colours.</summary>
internal static class PhotonChecks
{
    /// <summary>
    /// In the acceptor's share. It is what levels of 0.2 and 0.8 give when one is about a third brighter than the other.
    /// </summary>
    public const double BrightnessTolerance = 0.06;

    /// <summary>A share of the molecules' scatter.</summary>
    public const double ScatterTolerance = 0.15;

    /// <summary>A correlation of colours that is always small: two levels 0.1 apart make it.</summary>
    public const double LeastCorrelationTolerance = 0.01;

    // A lag is judged if it has this many pairs of photons, and the molecules' scatter if there are this many.
    private const int FewestPairs = 1000, FewestMolecules = 8;

    /// <summary>A row for each check.</summary>
    /// <param name="fit">Any kinetics, with a <see cref="PhotonInstrument"/>.</param>
    /// <param name="context">What the rows have in common.</param>
    public static ModelCheck[] Run(Fit fit, CheckContext context)
    {
        var instrument = (PhotonInstrument)fit.Model.Instrument;
        Recolouring[] molecules = Sample(fit, instrument with { Bias = null });
        int copies = Excerpt.CopyCount(molecules.Sum(molecule => (long)molecule.Photons.Length));

        // Where the levels differ in brightness, a copy is thinned level by level, and the data evenly by as much.
        double[]? brightness = instrument.Bias?.Brightness;
        double kept = brightness is null ? 1 : BiasCalibration.MeanBrightness(fit, brightness);
        var lots = new SeededRandom(SeededRandom.DefaultSeed);
        byte[][] measured = Array.ConvertAll(molecules, molecule => Recolouring.Thinned(molecule.Photons.Colours, kept, lots));
        double usualGap = molecules.Zip(measured).SelectMany(one => UnderDonorLaser(one.First.Photons, one.Second, dye: 1).Gaps.Skip(1)).Median();
        IEnumerable<ModelCheck?> Rows(int dye)
        {
            ColourTally[] tallies = context.Tally(copies, random =>
            {
                var tally = new ColourTally();
                foreach ((Recolouring molecule, byte[] own) in molecules.Zip(measured))
                {
                    (double[] gaps, bool[] hits) = UnderDonorLaser(molecule.Photons, random is null ? own : molecule.Draw(random, brightness, kept), dye);
                    tally.Add(gaps, hits, usualGap);
                }

                return tally;
            });

            string name = dye == 1 ? "Acceptor" : "Second acceptor";
            return
            [
                Histogram(context, tallies, name),
                Brightness(context, tallies, name),
                Autocorrelation(context, tallies),
                molecules.Length < FewestMolecules ? null : Scatter(context, tallies, name),
            ];
        }

        // With three colours, each check shows the first that fails it.
        IEnumerable<ModelCheck> rows = Enumerable.Range(1, instrument.Colours.Set.DyeCount - 1).SelectMany(Rows).OfType<ModelCheck>();
        return [.. rows.GroupBy(row => row.Check).Select(same => same.MinBy(row => row.Passed)!)];
    }

    /// <summary>The gaps between the photons under the donor's laser, and whether each is of a dye or of a later one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double[] Gaps, bool[] Hits) UnderDonorLaser(PhotonRecording photons, byte[] colours, int dye)
    {
        int count = colours.Length - colours.AsSpan().Count((byte)photons.Set.DyeCount) - colours.AsSpan().Count(Recolouring.Lost);
        (double[] gaps, bool[] hits) = (new double[count], new bool[count]);
        for (int photon = 0, used = 0; used < count; photon++)
        {
            gaps[used] += photons.Gaps[photon];
            if (colours[photon] < photons.Set.DyeCount)
            {
                hits[used++] = colours[photon] >= dye;
            }
        }

        return (gaps, hits);
    }

    /// <summary>An even sample of the molecules. A long one gives its beginning, as that is where the fit's first nodes apply.</summary>
    private static Recolouring[] Sample(Fit fit, PhotonInstrument instrument) =>
        Array.ConvertAll(Excerpt.Of(Array.ConvertAll(instrument.Photons, photons => photons.Length)), part =>
        {
            Pass pass = fit.Posterior.Pass;
            PhotonRecording photons = instrument.Photons[part.Recording];
            double share = part.Stretches.Sum(stretch => (double)stretch.Length) / Math.Max(1, photons.Length);
            (double[] values, int[] levels) = (pass.Values[part.Recording], PhotonReading.LevelsOf(fit));
            return new Recolouring(
                share < 1 ? new(photons.Stream.Slice(..(int)(share * photons.Stream.PhotonCount)), photons.Set) : photons,
                instrument.Emitting(pass.Chains[pass.ChainOf[part.Recording]], levels, values),
                instrument.RowsOf(levels),
                instrument.Colours.Shares(values))
            {
                KeepsLasers = true,
            };
        });

    private static ModelCheck? Histogram(CheckContext context, ColourTally[] tallies, string dye)
    {
        double[][] histograms = Array.ConvertAll(tallies, tally => tally.Histogram);
        double[][] bins =
            [.. Enumerable.Range(0, ColourTally.RunLength + 1).Select(bin => Array.ConvertAll(histograms, shares => shares[bin]))];

        // A copy is held against the mean of the other copies.
        double Misplaced(int index) =>
            bins.Sum(shares => Math.Abs(shares[index] - shares.Where((_, other) => other > 0 && other != index).Average())) / 2;
        return Comparison.Judge(
            context.Row(
                "Histogram",
                CheckSubject.Signal,
                CheckCurve.Of(Invariant($"{dye} photons among {ColourTally.RunLength}"), "Share",
                    bins.Select((shares, bin) => ((double)bin, shares))),
                "The colours do not lie where the model puts them, and that can imitate hidden states. Try a higher -LevelCount."),
            [new("Share of the runs of photons that is out of place", [.. Enumerable.Range(0, tallies.Length).Select(Misplaced)],
                Comparison.HistogramTolerance)]);
    }

    private static ModelCheck? Brightness(CheckContext context, ColourTally[] tallies, string dye) => Comparison.Judge(
        context.Row(
            "Brightness",
            CheckSubject.Signal,
            curve: null,
            "The colour depends on the brightness otherwise than the model says, which biases the rates. The background is wrong or unknown "
                + "(Find-PhotonBurst -Background), or dyes go dark (-DualChannel)."),
        [new($"{dye}'s share after short gaps, less after long ones", Array.ConvertAll(tallies, tally => tally.BrightShift),
            BrightnessTolerance)]);

    private static ModelCheck? Autocorrelation(CheckContext context, ColourTally[] tallies)
    {
        (int Lag, double[] Values)[] points =
        [
            .. from index in Enumerable.Range(0, ColourTally.Lags.Length)
               where tallies[0].PairCount(index) >= FewestPairs
               select (ColourTally.Lags[index], Array.ConvertAll(tallies, tally => tally.Correlation(index))),
        ];

        // Neighbours' correlation is the share of the variance that the levels make.
        double tolerance = Math.Max(LeastCorrelationTolerance, CorrelationChecks.AutocorrelationTolerance * tallies[0].Correlation(0));
        CheckCurve curve =
            CheckCurve.Of("Lag (photons)", "Correlation", points.Select(point => ((double)point.Lag, point.Values))) with { LogX = true };
        return Comparison.Judge(
            context.Row("Autocorrelation", CheckSubject.Kinetics, curve,
                $"The colours relax otherwise than the model says. Try {context.MoreStates}."),
            points.Select(point =>
                new CheckPoint(Invariant($"Correlation of colours over {point.Lag} photon(s)"), point.Values, tolerance)));
    }

    private static ModelCheck? Scatter(CheckContext context, ColourTally[] tallies, string dye) => Comparison.Judge(
        context.Row("Scatter", CheckSubject.Kinetics, curve: null,
            $"Molecules differ otherwise than the model says. Try {context.MoreStates}, or more levels."),
        [new($"Standard deviation of the molecules' {dye.ToLowerInvariant()} share", Array.ConvertAll(tallies, tally => tally.Scatter),
            ScatterTolerance * tallies[1].Scatter)]);
}
