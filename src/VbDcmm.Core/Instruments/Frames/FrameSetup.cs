namespace VbDcmm.Instruments.Frames;

/// <summary>How a sample depends on those before it.</summary>
internal enum NoiseMemory
{
    /// <summary>Not at all: the noise is white.</summary>
    None,

    /// <summary>Through the last sample, as a bead's position does.</summary>
    OneSample,

    /// <summary>Through the last two.</summary>
    TwoSamples,
}

/// <summary>The parts that make up an instrument that records frames. Nothing here is fitted: a search builds another setup and compares.</summary>
/// <param name="Levels">About where the levels are, rising, in the set's units. They start a fit, and place the bins of a frame's mean.</param>
/// <param name="Width">About how wide a level is.</param>
internal sealed record FrameSetup(double[] Levels, double Width)
{
    /// <summary>Whether the noise is white and normal, or that of counts, and the levels stay where they are but for hum.</summary>
    public bool IsPlain => !HeavyTails && Memory == NoiseMemory.None && Terms.All(term => term is Hum);

    public int LevelCount => Levels.Length;

    /// <summary>Where the levels are held in every molecule; null if they are fitted.</summary>
    public double[]? FixedLevels { get; init; }

    /// <summary>If the gap between two levels is known from elsewhere: the least that a molecule may have.</summary>
    public double LeastGap { get; init; }

    /// <summary>Whether a sample is the mean over its frame, and not one instant.</summary>
    public bool Averaged { get; init; }

    /// <summary>Whether some recordings have several jumps in most frames. The narrow spread of their means gives the rates, and needs fine bins.</summary>
    public bool Blurs { get; init; }

    /// <summary>Whether the signal is made of whole counts of photons. If not, the noise is normal.</summary>
    public bool Counts { get; init; }

    /// <summary>Whether some samples have two or four times the usual noise.</summary>
    public bool HeavyTails { get; init; }

    /// <summary>Whether the instrument has a node of its own, in which the signal says nothing of the molecule: a blink.</summary>
    public bool Blinks { get; init; }

    /// <summary>The mean and width of the signal in a blink, where it has been seen to fall to one value near 0.</summary>
    public (double Mean, double Width)? DarkSignal { get; init; }

    public NoiseMemory Memory { get; init; }

    /// <summary>A step against the noise once both are whitened, relative to the same before.</summary>
    public double Contrast { get; init; } = 1;

    /// <summary>What else is added to a sample's mean: a baseline, hum, slow noise.</summary>
    public IReadOnlyList<IMeanTerm> Terms { get; init; } = [];

    public T? Term<T>() where T : class, IMeanTerm => Terms.OfType<T>().FirstOrDefault();

    /// <summary>The same with one kind of term replaced, or taken away.</summary>
    public FrameSetup With<T>(T? term) where T : class, IMeanTerm =>
        this with { Terms = [.. Terms.Where(other => other is not T), .. term is null ? [] : new IMeanTerm[] { term }] };
}
