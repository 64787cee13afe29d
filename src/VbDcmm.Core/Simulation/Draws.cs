using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>The random numbers of one trace. Each use has a stream of its own, so that changing the noise keeps the path.</summary>
internal readonly record struct Draws(int Seed, int Index)
{
    /// <summary>A seed's traces depend on these numbers, so add new uses at the end.</summary>
    public enum Use
    {
        Path,
        Noise,
        Rates,
        Levels,
        Drift,
        Hum,
        Blinks,
        Outliers,
        Shifts,
    }

    public SeededRandom For(Use use)
    {
        (int block, int place) = Math.DivRem((int)use, 4);
        return new(Seed, ((block + 1L) << 40) + (4L * Index) + place);
    }
}
