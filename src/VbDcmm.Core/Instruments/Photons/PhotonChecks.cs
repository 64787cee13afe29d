using MathNet.Numerics.Statistics;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Instruments.Frames.Copies;
using VbDcmm.Numerics;
using VbDcmm.Traces;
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
        Recolouring[] molecules = Sample(fit, (PhotonInstrument)fit.Model.Instrument);
        double usualGap = molecules.SelectMany(molecule => molecule.Photons.Gaps.Skip(1)).Median();
        ColourTally[] tallies = context.Tally(Excerpt.CopyCount(molecules.Sum(molecule => (long)molecule.Photons.Length)), random =>
        {
            var tally = new ColourTally();
            foreach (Recolouring molecule in molecules)
            {
                bool[] colours = random is null ? Array.ConvertAll(molecule.Photons.Weights, weight => weight > 0) : molecule.Colours(random);
                tally.Add(molecule.Photons, colours, usualGap);
            }

            return tally;
        });
        ModelCheck?[] rows =
        [
            Histogram(context, tallies),
            Brightness(context, tallies),
            Autocorrelation(context, tallies),
            molecules.Length < FewestMolecules ? null : Scatter(context, tallies),
        ];
        return [.. rows.OfType<ModelCheck>()];
    }

    /// <summary>An even sample of the molecules. A long one gives its beginning, as that is where the fit's first nodes apply.</summary>
    private static Recolouring[] Sample(Fit fit, PhotonInstrument instrument) =>
        Array.ConvertAll(Excerpt.Of(Array.ConvertAll(instrument.Photons, photons => photons.Length)), part =>
        {
            Pass pass = fit.Posterior.Pass;
            PhotonRecording photons = instrument.Photons[part.Recording];
            double share = part.Stretches.Sum(stretch => (double)stretch.Length) / Math.Max(1, photons.Length);
            double[] shares = PhotonInstrument.SharesOf(pass.Values[part.Recording]);
            return new Recolouring(
                share < 1 ? new(photons.Stream.Slice(..(int)(share * photons.Stream.PhotonCount))) : photons,
                pass.Chains[pass.ChainOf[part.Recording]],
                [.. fit.Model.Kinetics.Nodes.Select(node => shares[node.Level])]);
        });

    private static ModelCheck? Histogram(CheckContext context, ColourTally[] tallies)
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
                CheckCurve.Of(Invariant($"Acceptor photons among {ColourTally.RunLength}"), "Share",
                    bins.Select((shares, bin) => ((double)bin, shares))),
                "The colours do not lie where the model puts them, and that can imitate hidden states. Try a higher -LevelCount."),
            [new("Share of the runs of photons that is out of place", [.. Enumerable.Range(0, tallies.Length).Select(Misplaced)],
                Comparison.HistogramTolerance)]);
    }

    private static ModelCheck? Brightness(CheckContext context, ColourTally[] tallies) => Comparison.Judge(
        context.Row(
            "Brightness",
            CheckSubject.Signal,
            curve: null,
            "The colour depends on the brightness, which biases the rates. The levels differ in brightness, the background is wrong "
                + "(Find-PhotonBurst -Background), or dyes go dark (-DualChannel)."),
        [new("Acceptor's share after short gaps, less after long ones", Array.ConvertAll(tallies, tally => tally.BrightShift),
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

    private static ModelCheck? Scatter(CheckContext context, ColourTally[] tallies) => Comparison.Judge(
        context.Row("Scatter", CheckSubject.Kinetics, curve: null,
            $"Molecules differ otherwise than the model says. Try {context.MoreStates}, or more levels."),
        [new("Standard deviation of the molecules' acceptor share", Array.ConvertAll(tallies, tally => tally.Scatter),
            ScatterTolerance * tallies[1].Scatter)]);
}
