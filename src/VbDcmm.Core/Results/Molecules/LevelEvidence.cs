namespace VbDcmm.Results.Molecules;

/// <summary>The histogram of a signal at one size of bin, in the signal's own units.</summary>
/// <param name="Frames">In a bin.</param>
/// <param name="First">The signal at the first density.</param>
/// <param name="Step">From one density to the next.</param>
/// <param name="Densities">They integrate to 1.</param>
internal sealed record LevelHistogram(int Frames, double First, double Step, float[] Densities);

/// <summary>What a result keeps of how its levels were counted.</summary>
/// <param name="Histograms">By rising size of bin.</param>
/// <param name="Peaks">The places of the peaks that last.</param>
internal sealed record LevelEvidence(LevelHistogram[] Histograms, double[] Peaks);
