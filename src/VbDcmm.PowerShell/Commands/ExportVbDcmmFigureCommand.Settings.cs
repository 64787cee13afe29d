using System.Management.Automation;
using VbDcmm.Figures;
using VbDcmm.Numerics;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

public sealed partial class ExportVbDcmmFigureCommand
{
    /// <summary>
    /// The figure to draw. By default it follows the input: Trace for traces and fits, Rates for rates and ensembles, KineticArrow for arrows and
    /// clusters, Landscape for a landscape, and Overlap for other rows.
    /// </summary>
    [Parameter]
    public FigureKind Kind { get; set; }

    /// <summary>A CSV file for the numbers behind the figure, with every frame of a trace.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? DataPath { get; set; }

    /// <summary>
    /// The title of the signal's axis, such as "Force (pN)". The default is FRET where there are two intensities, and otherwise Signal with
    /// the traces' unit.
    /// </summary>
    [Parameter]
    public string? SignalLabel { get; set; }

    /// <summary>
    /// For Trace, SignalOverTime and Occupancy: the start and end of the stretch to draw, such as 20, 60. They are in seconds, or in frames
    /// if there is no frame time.
    /// </summary>
    [Parameter]
    [ValidateCount(2, 2)]
    [Number]
    public double[]? TimeRange { get; set; }

    /// <summary>
    /// For SignalOverTime and Occupancy: counts time from each transition between two levels, such as 1, 2. Without -TimeRange, 20 frames
    /// before it and 60 after are drawn.
    /// </summary>
    [Parameter]
    [ValidateCount(2, 2)]
    [ValidateRange(1, 255)]
    [Number]
    public int[]? AlignOn { get; set; }

    /// <summary>For Resimulation: how often each trace is simulated again. The default is 5.</summary>
    [Parameter]
    [ValidateRange(1, 10000)]
    [Number]
    public int Simulations { get; set; } = 5;

    /// <summary>For Resimulation: the seed. The default is a constant, so the figure repeats.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = SeededRandom.DefaultSeed;

    /// <summary>For Overlap: the property for the horizontal axis. The default is X, or DConf for fits.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? XProperty { get; set; }

    /// <summary>For Overlap: the property for the upright axis. The default is Y, or DInt for fits.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? YProperty { get; set; }

    /// <summary>For Overlap: the property that gives the colour. The default is Overlap.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string ValueProperty { get; set; } = "Overlap";

    /// <summary>The title of the horizontal axis, in place of the usual one.</summary>
    [Parameter]
    public string? XLabel { get; set; }

    /// <summary>The title of the upright axis, in place of the usual one.</summary>
    [Parameter]
    public string? YLabel { get; set; }
}
