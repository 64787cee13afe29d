using VbDcmm.Checks;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>Simulates copies of a signal, reads them as the data are read, and compares.</summary>
internal static class SignalChecks
{
    /// <summary>Noise with this correlation from sample to sample is enough to split every level in two.</summary>
    public const double ResidualTolerance = 0.15;

    /// <summary>The checks of the levels and the noise, and then those of the kinetics.</summary>
    public static ModelCheck[] Run(FittedSignal signal, CheckContext context, int mostSamples = Excerpt.MostSamples)
    {
        (SignalTally Signal, DwellTally Dwells)[] tallies =
            context.Tally(Excerpt.CopyCount(signal.SampleCount, mostSamples), random => Tally(signal, context, random));
        SignalTally[] signals = Array.ConvertAll(tallies, tally => tally.Signal);
        ModelCheck?[] rows =
        [
            Histogram(signal, context, signals),
            Residuals(signal, context, signals),
            CorrelationChecks.Autocorrelation(context, Array.ConvertAll(signals, tally => tally.Signal), ExposureAdvice(signal)),
        ];
        return [.. rows.OfType<ModelCheck>(), .. DwellChecks.Rows(context, Array.ConvertAll(tallies, tally => tally.Dwells))];
    }

    /// <summary>Of a copy that is made from these random numbers, or without them of the data.</summary>
    private static (SignalTally, DwellTally) Tally(FittedSignal signal, CheckContext context, SeededRandom? random)
    {
        var reader = new LevelReader(signal);
        var signals = new SignalTally(signal);
        var dwells = new DwellTally(signal.LevelCount);
        float[] samples = new float[signal.LongestStretch], residuals = new float[samples.Length];
        byte[] path = new byte[samples.Length];
        foreach (FittedMolecule molecule in signal.Molecules)
        {
            SignalCopier? copier = random is null ? null : new(signal, molecule, random);
            foreach (Stretch stretch in molecule.Stretches)
            {
                Range used = ..stretch.Samples.Length;
                stretch.Samples.CopyTo(samples, 0);
                copier?.Copy(stretch, samples.AsSpan(used));
                reader.Read(molecule, stretch, samples.AsSpan(used), path, residuals);
                signals.Add(molecule, path.AsSpan(used), samples.AsSpan(used), residuals.AsSpan(used));
                dwells.Add(path.AsSpan(used), molecule.Interval / context.Resolution);
            }

            dwells.EndMolecule();
        }

        return (signals, dwells.Finish());
    }

    private static ModelCheck? Histogram(FittedSignal signal, CheckContext context, SignalTally[] tallies)
    {
        SignalTally measured = tallies[0];
        double[][] histograms = Array.ConvertAll(tallies, tally => tally.Histogram(measured));
        double[][] bins = [.. Enumerable.Range(0, measured.BinCount).Select(bin => Array.ConvertAll(histograms, histogram => histogram[bin]))];
        double[] sums = Array.ConvertAll(bins, shares => shares.Skip(1).Sum());

        // A copy is held against the mean of the other copies.
        double Misplaced(int index) => Enumerable.Range(0, bins.Length).Sum(bin => Math.Abs(
            bins[bin][index] - (index == 0 ? sums[bin] / (tallies.Length - 1) : (sums[bin] - bins[bin][index]) / (tallies.Length - 2)))) / 2;
        CheckCurve curve = CheckCurve.Of(
            CheckCurve.Signal,
            "Density",
            bins.Select((shares, bin) => (
                signal.Origin + (signal.Unit * measured.BinMiddle(bin)),
                Array.ConvertAll(shares, share => share / (measured.BinWidth * signal.Unit)))).ToArray()[1..^1]);
        return Comparison.Judge(
            context.Row(
                "Histogram",
                CheckSubject.Signal,
                curve,
                "The signal does not lie where the model puts it, and that can imitate hidden states. "
                    + $"Try a higher -LevelCount, or -Baseline Drifting.{ExposureAdvice(signal)}"),
            [new("Share of the signal that is out of place", [.. Enumerable.Range(0, tallies.Length).Select(Misplaced)], Comparison.HistogramTolerance)]);
    }

    private static ModelCheck? Residuals(FittedSignal signal, CheckContext context, SignalTally[] tallies) => CorrelationChecks.Correlations(
        context,
        context.Row(
            "Residuals",
            CheckSubject.Signal,
            curve: null,
            "The noise has a memory that the model lacks, and that can imitate hidden states. Try "
                + (signal.Lags.First == 0 ? "-NoiseModel Correlated, or a higher -LevelCount." : "a higher -LevelCount, or -Baseline Drifting.")
                + ExposureAdvice(signal)),
        "Correlation of the residuals",
        [.. tallies[0].Residuals.Lags.Select((lag, index) => (lag, Array.ConvertAll(tallies, tally => tally.ResidualCorrelation(index))))],
        ResidualTolerance);

    private static string ExposureAdvice(FittedSignal signal) =>
        signal.MayBeAveraged ? " For a camera, first try -Exposure Averaged." : "";
}
