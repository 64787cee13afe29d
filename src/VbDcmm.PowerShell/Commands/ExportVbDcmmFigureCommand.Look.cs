using System.Collections;
using System.Management.Automation;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

public sealed partial class ExportVbDcmmFigureCommand
{
    private FigureOptions? options;
    private Finish finish = new();

    /// <summary>
    /// The figure's width in millimetres, such as 85 for one column of a journal or 180 for two. Panels that do not fit go under the
    /// others. By default it suits the panels.
    /// </summary>
    [Parameter]
    [ValidateRange(20.0, 2000.0)]
    [Number]
    public double? Width { get; set; }

    /// <summary>The figure's height in millimetres. By default it suits the panels.</summary>
    [Parameter]
    [ValidateRange(15.0, 2000.0)]
    [Number]
    public double? Height { get; set; }

    /// <summary>
    /// The size of the axes' titles, in points; other text is a little smaller. Lines and markers scale with it. The default is 8.
    /// </summary>
    [Parameter]
    [ValidateRange(3.0, 72.0)]
    [Number]
    public double FontSize { get; set; } = Page.DefaultFontSize;

    /// <summary>For PNG: the pixels to an inch. The default is 300.</summary>
    [Parameter]
    [Alias("Dpi")]
    [ValidateRange(30, 2400)]
    [Number]
    public int Resolution { get; set; } = Page.DefaultResolution;

    /// <summary>The limits of the horizontal axis, such as 0, 1.</summary>
    [Parameter]
    [ValidateCount(2, 2)]
    [Number]
    public double[]? XRange { get; set; }

    /// <summary>The limits of the upright axis. In Trace that is the signal's axis, and in Landscape the free energy's.</summary>
    [Parameter]
    [ValidateCount(2, 2)]
    [Number]
    public double[]? YRange { get; set; }

    /// <summary>
    /// Colours, in order, for the states, levels, clusters or overlaid conditions: names such as teal, or codes such as '#0072B2'.
    /// </summary>
    [Parameter]
    [Alias("Colour")]
    [ValidateNotNullOrEmpty]
    public string[]? Color { get; set; }

    /// <summary>Colours by the names in the legend, such as @{ Donor = 'green'; Acceptor = 'red' }.</summary>
    [Parameter]
    [ValidateNotNull]
    public IDictionary? SeriesColor { get; set; }

    /// <summary>Names for the states or basins, in order, such as Slow, Fast.</summary>
    [Parameter]
    [ValidateNotNull]
    public string[]? StateName { get; set; }

    /// <summary>Names for the levels, from the lowest, such as Open, Closed.</summary>
    [Parameter]
    [ValidateNotNull]
    public string[]? LevelName { get; set; }

    /// <summary>
    /// Draws the conditions in the same panels, a colour each. Single traces, heat maps, arrows and landscapes cannot be overlaid.
    /// </summary>
    [Parameter]
    public SwitchParameter Overlay { get; set; }

    /// <summary>Leaves out the notes under the figure.</summary>
    [Parameter]
    public SwitchParameter NoNotes { get; set; }

    /// <summary>Leaves out the legend.</summary>
    [Parameter]
    public SwitchParameter NoLegend { get; set; }

    /// <summary>Leaves out the text above each panel: its name, N and any fitted values.</summary>
    [Parameter]
    public SwitchParameter NoTitle { get; set; }

    private Page Page => new() { Width = Width, Height = Height, FontSize = FontSize, Resolution = Resolution };

    private static (double From, double To)? Limits(double[]? range, string parameter, string remedy) => range switch
    {
        null => null,
        [double from, double to] when from < to => (from, to),
        _ => throw new VbDcmmException("InvalidSetting", parameter, "Its end is not after its start.", remedy),
    };

    private static (double From, double To)? AxisLimits(double[]? range, string parameter) => range is null || double.IsFinite(range[1] - range[0])
        ? Limits(range, parameter, "Give two rising numbers, such as 0, 1.")
        : throw new VbDcmmException("InvalidSetting", parameter, "An axis needs finite limits.", "Give two rising numbers, such as 0, 1.");

    /// <summary>Checks the settings before any work is done.</summary>
    private void ReadSettings()
    {
        if (AlignOn is [int before, int after] && before == after)
        {
            throw new VbDcmmException(
                "InvalidSetting", "-AlignOn", "A transition joins two different levels.", "Give the levels before and after it, such as 1, 2.");
        }

        var look = new Look
        {
            StateNames = StateName ?? [],
            LevelNames = LevelName ?? [],
            Colors = Array.ConvertAll(Color ?? [], text => Look.ParseColor(text, "-Color")),
            Overlay = Overlay,
        };
        options = new(SignalLabel, Limits(TimeRange, "-TimeRange", "Give two rising times, such as 20, 60."), Simulations, Seed)
        {
            Look = look,
            AlignOn = AlignOn is null ? null : (AlignOn[0], AlignOn[1]),
        };
        finish = new()
        {
            XRange = AxisLimits(XRange, "-XRange"),
            YRange = AxisLimits(YRange, "-YRange"),
            XLabel = XLabel,
            YLabel = YLabel,
            SeriesColors = (SeriesColor?.Keys.Cast<object>() ?? [])
                .ToDictionary(key => $"{key}", key => Look.ParseColor($"{SeriesColor![key]}", "-SeriesColor"), StringComparer.OrdinalIgnoreCase),
            NoNotes = NoNotes,
            NoLegend = NoLegend,
            NoTitle = NoTitle,
        };
    }
}
