using System.Runtime.CompilerServices;
using VbDcmm.Numerics;
using VbDcmm.Simulation;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace VbDcmm.Instruments.Frames.Copies;

/// <summary>Simulates one molecule's signal from a fit, with the gaps, the brightness and the rounding that the measured one has.</summary>
internal sealed class SignalCopier(FittedSignal signal, FittedMolecule molecule, SeededRandom random)
{
    // As in the likelihood, an earlier sample counts as at most this many widths beyond the outer levels.
    private const double Reach = 6;

    private readonly ChainWalk walk = new(molecule.DrawChain(random), molecule.Interval, random);
    private readonly Deviates deviates = new(random);
    private readonly double[] whitenedLevels = Array.ConvertAll(molecule.Levels, level => level * signal.Gain);

    // Rounding adds a twelfth of its step's square, which the fitted width already holds.
    private readonly double[] widths = Array.ConvertAll(
        molecule.Widths, width => Math.Sqrt(Math.Max(0, (width * width) - (molecule.Rounding * molecule.Rounding / 12))));

    private int Level => signal.NodeLevels[walk.Node];

    /// <summary>Stretches must be asked for in their order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Copy(Stretch stretch, Span<float> copy)
    {
        while (walk.NextJump <= stretch.Start)
        {
            walk.Jump();
        }

        (double first, double second) = signal.Lags;
        double gain = signal.Gain;
        double lowest = molecule.Levels.Min() - (Reach * signal.Widths.Max());
        double highest = molecule.Levels.Max() + (Reach * signal.Widths.Max());
        double last = molecule.Levels[Level] + (signal.Widths[Level] * deviates.Normal());
        double earlier = last;
        var slow = default(SlowNoise.Memory);
        bool dark = false;
        for (int t = 0; t < copy.Length; t++)
        {
            double before = molecule.Levels[Level];
            (double position, double width) = Expose(stretch.Start + t);
            double light = stretch.Light?[t] ?? 1;
            double value;
            if (signal.Counting == Counting.None)
            {
                double mean = signal.Averaged ? gain * position : (gain * before) + (signal.Response * (position - before));
                double whitened = mean + (width / light * Noise());
                if (signal.SlowNoise is { } coefficients)
                {
                    whitened += slow.Mean(coefficients);
                    slow.Add(float.IsNaN(stretch.Samples[t]) ? float.NaN : (float)whitened, whitenedLevels, molecule.Widths);
                }

                value = whitened + (first * last) + (second * earlier);
                (earlier, last) = (last, Math.Clamp(value, lowest, highest));
            }
            else
            {
                value = Counted(position, light);
            }

            if (signal.Blinks is (double begins, double ends))
            {
                dark ^= random.NextDouble() < (dark ? ends : begins);
            }

            value = dark || random.NextDouble() < signal.OutlierShare ? Stray(dark, light) : value;
            copy[t] = Recorded(value, stretch.Samples[t]);
        }
    }

    /// <summary>The mean level and width of one frame, or those at its end.</summary>
    [MethodImpl(AggressiveInlining)]
    private (double Position, double Width) Expose(int frame)
    {
        if (walk.NextJump >= frame + 1)
        {
            return (molecule.Levels[Level], widths[Level]);
        }

        double position = 0, variance = 0;
        for (double now = frame; ; walk.Jump())
        {
            double until = Math.Min(walk.NextJump, frame + 1);
            position += (until - now) * molecule.Levels[Level];
            variance += (until - now) * widths[Level] * widths[Level];
            now = until;
            if (now == frame + 1)
            {
                return signal.Averaged ? (position, Math.Sqrt(variance)) : (molecule.Levels[Level], widths[Level]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private double Noise()
    {
        (double wide, double widest) = signal.Tails;
        double draw = wide > 0 ? random.NextDouble() : 1;
        return (draw < widest ? 4 : draw < widest + wide ? 2 : 1) * deviates.Normal();
    }

    [MethodImpl(AggressiveOptimization)]
    private double Counted(double position, double photons)
    {
        double mean = signal.Origin + (signal.Unit * position);
        double value = signal.Counting == Counting.OneColour ? deviates.Poisson(mean) : deviates.Binomial(photons, Math.Clamp(mean, 0, 1)) / photons;
        return (value - signal.Origin) / signal.Unit;
    }

    /// <summary>An outlier, or a sample in a blink.</summary>
    private double Stray(bool dark, double photons)
    {
        if (signal.Counting != Counting.None)
        {
            double flat = signal.Counting == Counting.TwoColours
                ? random.Next((int)photons + 1) / photons
                : Math.Floor(random.NextDouble() * CountNoise.FlatCounts(signal.UsualCount));
            return (flat - signal.Origin) / signal.Unit;
        }

        return dark && signal.DarkSignal is (double mean, double width) && random.NextDouble() >= NormalNoise.BroadShareOfBlinks
            ? mean + (width * deviates.Normal())
            : signal.Broad.Middle + (signal.Broad.Reach * deviates.Cauchy());
    }

    /// <summary>The measured sample lies on the grid that the instrument rounds to.</summary>
    [MethodImpl(AggressiveInlining)]
    private float Recorded(double value, float measured) => (float)(
        float.IsNaN(measured) ? measured
        : molecule.Rounding > 0 ? measured + (molecule.Rounding * Math.Round((value - measured) / molecule.Rounding))
        : value);
}
