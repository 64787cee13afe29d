using MathNet.Numerics.Statistics;

namespace VbDcmm.Ensemble.Model;

/// <summary>The traces of one fit, in a fixed order, and the units in which it sees them: (signal - Origin) / Unit.</summary>
internal sealed class Recordings
{
    private const int SampleSize = 20_000;

    public Recordings(IEnumerable<Recording> recordings)
    {
        Items = [.. recordings.Order(Comparer<Recording>.Create(Recording.Compare))];
        Present = Items.Sum(item => (long)item.Present);
        int stride = (int)(Present / SampleSize) | 1;
        double[] sample = [.. Items.SelectMany(item => item.Signal).Where(double.IsFinite).Where((_, index) => index % stride == 0).Order()];
        double bulk = sample[^(1 + (sample.Length / 20))] - sample[sample.Length / 20];
        Origin = sample[sample.Length / 2];
        Unit = bulk > 0 ? bulk : Items.Max(item => item.Scale.Unit);
        Sample = Array.ConvertAll(sample, ToUnits);
        LeastWidth = Math.Max(1e-4, Items.Select(item => item.Scale.LeastWidth * item.Scale.Unit).Median() / Unit);
        Noise = Math.Max(LeastWidth, Items.Select(item => item.Scale.Noise * item.Scale.Unit).Median() / Unit);
        BrightnessPower = FindBrightnessPower();
    }

    public Recording[] Items { get; }

    public int Count => Items.Length;

    /// <summary>The frames that have a signal.</summary>
    public long Present { get; }

    public double Origin { get; }

    public double Unit { get; }

    /// <summary>A rising sample of all frames, in units.</summary>
    public double[] Sample { get; }

    /// <summary>A first guess at a level's width, in units.</summary>
    public double Noise { get; }

    public double LeastWidth { get; }

    /// <summary>The flat density of wild frames, as in the filter.</summary>
    public double OutlierDensity => 1 / Math.Max(4, 200 * Noise);

    /// <summary>The range of 99% of the frames, and a width more on each side.</summary>
    public (double Low, double High) Range => (Sample[Sample.Length / 200] - Noise, Sample[^(1 + (Sample.Length / 200))] + Noise);

    /// <summary>Noise goes as brightness to minus this power: 1/2 for shot noise, 1 for background noise.</summary>
    public double BrightnessPower { get; }

    /// <summary>Which frames were set aside, wholly or in part.</summary>
    public IEnumerable<string> Warnings()
    {
        string Where(Func<Recording, int> count) => Count > 1 ? $"{Items.Sum(item => (long)count(item))} frame(s) in {Items.Count(item => count(item) > 0)} trace(s)" : $"{count(Items[0])} frame(s)";
        if (Items.Any(item => item.DarkCount > 0))
        {
            yield return $"{Where(item => item.DarkCount)} are dark and count as missing: a dye blinked or bleached.";
        }

        if (Items.Sum(item => (double)item.StrayCount) is > 0 and double strays)
        {
            yield return FormattableString.Invariant(
                $"{Where(item => item.StrayCount)}, {100 * strays / Present:G2}% of all, rest away from every level and are given less weight. If they are a level, raise -LevelCount.");
        }
    }

    public double ToUnits(double value) => Math.Clamp((value - Origin) / Unit, -1e6, 1e6);

    /// <summary>The factor by which a frame's noise is narrower than usual; 0 if the frame is missing.</summary>
    public double Sharpness(Recording item, int frame) =>
        double.IsNaN(item.Signal[frame]) ? 0 : (item.Brightness is null ? 1 : Math.Pow(item.Brightness[frame], BrightnessPower)) / Math.Max(1, item.Widening?[frame] ?? 1);

    /// <summary>The slope, within traces, of the log of the step between frames on the log of their brightness.</summary>
    private double FindBrightnessPower()
    {
        // The 1 draws the slope to zero where brightness hardly varies.
        double product = 0, square = 1;
        foreach (Recording item in Items.Where(item => item.Brightness is not null))
        {
            double n = 0, sumX = 0, sumY = 0;
            for (int t = 1; t < item.Signal.Length; t++)
            {
                double step = Math.Abs(item.Signal[t] - item.Signal[t - 1]) / Unit;
                if (step >= 0)
                {
                    double x = Math.Log(item.Brightness![t] * item.Brightness[t - 1]) / 2, y = Math.Log(step + (0.02 * Noise));
                    (n, sumX, sumY, product, square) = (n + 1, sumX + x, sumY + y, product + (x * y), square + (x * x));
                }
            }

            product -= sumX * sumY / Math.Max(n, 1);
            square -= sumX * sumX / Math.Max(n, 1);
        }

        return Math.Clamp(-product / square, 0, 1);
    }
}
