using VbDcmm.Paper.Evidence;
using VbDcmm.Results.Molecules;
using VbDcmm.Simulation;
using VbDcmm.Traces;

namespace VbDcmm.Paper.Gibbs;

/// <summary>How often a molecule with one state would show as much evidence for disorder as a trace does.</summary>
public sealed record DisorderTest : IAnalysisResult
{
    internal const int DefaultSimulations = 199;

    private const int FewestExceedances = 20;

    private DisorderTest(DcmmFit fit) => Fit = fit;

    /// <summary>The trace's name.</summary>
    public string Name => Fit.Name;

    /// <summary>The trace's condition.</summary>
    public string? Condition => Fit.Condition;

    /// <summary>The number of states in the fit.</summary>
    public int StateCount => Fit.StateCount;

    /// <summary>The best G for two or more states minus G for one, on the trace's level path.</summary>
    public double EvidenceGain { get; internal init; }

    /// <summary>The chance of a gain at least as large from the trace's own one-state model.</summary>
    public double PValue { get; internal init; }

    /// <summary>The traces that were simulated: fewer than asked for once PValue is plainly above 0.1.</summary>
    public int SimulationCount { get; internal init; }

    /// <summary>The fit that was tested.</summary>
    public DcmmFit Fit { get; }

    /// <summary>What is doubtful about this test.</summary>
    public ValueList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Name}: p = {PValue:G3}");

    /// <summary>A parametric bootstrap that stops early, with an exact p-value all the same (Besag and Clifford, 1991).</summary>
    internal static DisorderTest Run(DcmmFit fit, int simulations, int seed, CancellationToken cancellation)
    {
        // The trace is scanned again, so that its gain and the simulated ones come from the very same procedure.
        FilteredTrace filtered = fit.Filtered;
        EvidenceSettings settings = fit.Settings with { MinStateCount = 1, MaxStateCount = Math.Max(2, fit.Settings.MaxStateCount) };
        DcmmFit own = EvidenceScan.Uncalibrated(filtered, settings, cancellation);
        double gain = own.EvidenceGain!.Value;
        var simulator = new Simulator(FitModel.Of(own.Models[0], FrameExposure.Instant));
        int stream = TraceSeed.Of(filtered.LevelPath.Span, seed), enough = Math.Max(FewestExceedances, (simulations + 1) / 10), done = 0, exceeded = 0;
        for (; done < simulations && exceeded < enough; done++)
        {
            FilteredTrace twin = Twin(filtered, simulator, stream, done, cancellation);
            exceeded += EvidenceScan.Uncalibrated(twin, settings, cancellation).EvidenceGain >= gain - settings.Tolerance ? 1 : 0;
        }

        return new(fit)
        {
            EvidenceGain = gain,
            PValue = exceeded == enough ? (double)exceeded / done : (exceeded + 1.0) / (simulations + 1.0),
            SimulationCount = done,
            Warnings = Math.Abs((fit.EvidenceGain ?? gain) - gain) > 0.1
                ? new(["The test is of a fit to this trace's level path alone, so its EvidenceGain differs from that of the fit piped in."])
                : ValueList<string>.Empty,
        };
    }

    /// <summary>A simulated level path with the trace's length and gaps.</summary>
    internal static FilteredTrace Twin(FilteredTrace filtered, Simulator simulator, int seed, int index, CancellationToken cancellation)
    {
        ReadOnlySpan<byte> seen = filtered.LevelPath.Span;
        byte[] levels = new byte[seen.Length];
        simulator.SimulatePaths(seed, index, levels, [], cancellation);
        for (int t = 0, skip; (skip = seen[t..].IndexOf((byte)0)) >= 0; t++)
        {
            levels[t += skip] = 0;
        }

        return new(filtered.Trace with { TrueStatePath = null }, [.. filtered.Levels], [.. filtered.Widths], levels);
    }
}
