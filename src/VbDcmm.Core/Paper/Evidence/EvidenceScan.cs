using VbDcmm.Numerics;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Evidence;

/// <summary>Finds a level path's hidden states: a variational fit for each K, and the choice among them by evidence.</summary>
internal static class EvidenceScan
{
    /// <summary>Returns the best fit whose every state is more than chance would give; its <see cref="DcmmFit.Models"/> holds the others.</summary>
    /// <param name="filtered">The level path.</param>
    /// <param name="settings">Null for the defaults.</param>
    /// <param name="cancellation">Stops the work between passes.</param>
    /// <exception cref="VbDcmmException">A setting is out of range, or the trace is too short.</exception>
    public static DcmmFit Run(FilteredTrace filtered, EvidenceSettings? settings = null, CancellationToken cancellation = default) =>
        Run(filtered, settings ?? new(), Lanes.Width, cancellation);

    internal static DcmmFit Run(FilteredTrace filtered, EvidenceSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        PathScan scan = Scan(filtered, settings, vectorWidth, cancellation);
        return ModelFamily.Choose(
            Decode(filtered, scan, settings), (smaller, stateCount, gain) => Calibration.BeatsChance(scan, smaller, stateCount, gain, cancellation));
    }

    /// <summary>The same <see cref="DcmmFit.Models"/> and gain without the cost of shuffles, for callers that do not need the count of states.</summary>
    internal static DcmmFit Uncalibrated(FilteredTrace filtered, EvidenceSettings settings, CancellationToken cancellation) =>
        ModelFamily.Choose(Decode(filtered, Scan(filtered, settings, Lanes.Width, cancellation), settings));

    private static PathScan Scan(FilteredTrace filtered, EvidenceSettings settings, int vectorWidth, CancellationToken cancellation)
    {
        settings.Check();
        if (filtered.LevelPath.Count - filtered.MissingCount < 3)
        {
            throw new VbDcmmException(
                "TraceTooShort", filtered.Name, "It has fewer than 3 frames with a signal.", "Leave it out, or check how the file was read.");
        }

        return new(filtered.LevelPath.Span, filtered.LevelCount, settings, vectorWidth, cancellation);
    }

    private static DcmmFit[] Decode(FilteredTrace filtered, PathScan scan, EvidenceSettings settings)
    {
        var fits = new DcmmFit[settings.MaxStateCount - settings.MinStateCount + 1];
        for (int k = settings.MinStateCount; k <= settings.MaxStateCount; k++)
        {
            fits[k - settings.MinStateCount] = FitDecoder.Decode(filtered, scan.Path, scan[k].Prior, scan[k].Best, settings);
        }

        return fits;
    }
}
