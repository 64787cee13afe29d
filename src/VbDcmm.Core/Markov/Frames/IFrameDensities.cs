namespace VbDcmm.Markov.Frames;

/// <summary>The kernel works on this many frames at once. Arrays of a block are [class or node, frame].</summary>
internal static class Block
{
    public const int Length = 8;

    public static int RoundUp(int frames) => (frames + Length - 1) / Length * Length;
}

/// <summary>The signal's side of a pass, for one recording in each lane.</summary>
internal unsafe interface IFrameDensities<TV> where TV : unmanaged
{
    /// <summary>Writes the density of each frame of a block in each class: 1 where the frame is missing.</summary>
    void Densities(int start, TV* densities);

    /// <summary>The same for a block that has been written before, which may cost less.</summary>
    void DensitiesAgain(int start, TV* densities);

    /// <summary>Takes the slope of ln Z in the densities that were written last.</summary>
    void Collect(int start, TV* slopes);
}

/// <summary>Is shown each block of a backward pass.</summary>
internal unsafe interface IBlockObserver<TV> where TV : unmanaged
{
    /// <summary>
    /// An arc's posterior is its weight, its class's normalised density, and the vectors before and after the frame at its two ends, multiplied.
    /// </summary>
    void Observe(int start, TV* weights, TV* densities, TV* forwards, TV* backwards);
}
