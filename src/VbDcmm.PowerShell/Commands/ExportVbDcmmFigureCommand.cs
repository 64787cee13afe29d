using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Draws traces or results as a figure for a paper, in SVG, PDF or PNG.</summary>
/// <remarks>
/// <para>The extension of -Path, .svg, .pdf or .png, sets the format. Without -Kind, the figure is the one that suits what you pipe in.
/// A kind that needs a later stage runs the missing ones with their defaults. Conditions are drawn side by side, or with -Overlay in the
/// same panels.</para>
/// <para>Trace and Evidence show one trace at a time. Given many, a PDF gets a page for each, and an SVG or PNG shows the first six.
/// SignalHistogram, SignalOverTime, Occupancy, TransitionDensity, DwellTime, Resimulation, Phi20, StateCount, Reliability, RateScatter and
/// Rates pool all the traces.
/// ClusterCount, ClusterPlane, KineticArrow and Landscape show their arrows. Overlap is a heat map of rows with an X, a Y and an Overlap.</para>
/// <para>For photons, Stoichiometry and EfficiencyHistogram pool the bursts, and Trace shows one with its path.</para>
/// <para>A scheme's fit gives Scheme, RateDependence, Rates, DwellTime with the scheme's curve, and the figures of its traces' signal.</para>
/// <para>-DataPath saves the numbers behind the figure. If there is nothing to draw, as with arrows where no trace switches, an error says why, and no
/// file is written.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence | Export-VbDcmmFigure trace.svg</code>
/// <para>Draws a trace with its level path, its true states, and the states found with each K.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 10 -Seed 1 | Export-VbDcmmFigure dwells.pdf -Kind DwellTime -DataPath dwells.csv</code>
/// <para>Fits ten traces, draws their dwell histograms, and saves the points and curves as a table.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 10 -Seed 1 | Export-VbDcmmFigure after.png -Kind SignalOverTime -AlignOn 1, 2 -Width 85 -NoNotes</code>
/// <para>Draws the signal around every transition from level 1 to level 2, one journal column wide.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset ThreeState -Count 60 -Seed 1 | Get-EnergyLandscape | Export-VbDcmmFigure landscape.svg</code>
/// <para>Draws three basins and the barriers between them.</para>
/// </example>
[Cmdlet(VerbsData.Export, "VbDcmmFigure", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed partial class ExportVbDcmmFigureCommand : WriterCmdlet
{
    private const int MostStacked = 6;

    private readonly HashSet<string> series = [];
    private string[] paths = [];
    private FigureFile? file;
    private FigureRun? run;
    private MapRows? map;
    private int traceCount;

    private protected override void Begin()
    {
        ReadSettings();
        paths = DataPath is null ? [FullPath] : [FullPath, PathResolver.Literal(SessionState, DataPath)];
        if (paths.Distinct().Count() < paths.Length)
        {
            throw new VbDcmmException("InvalidSetting", "-DataPath", "It is the figure's own path.", "Give the name of a CSV file.");
        }

        FigureFile target = Own(new FigureFile(paths[0], paths.ElementAtOrDefault(1), Force, Page));
        file = Array.ConvertAll(paths, MayWrite).Contains(false) ? null : target;
    }

    private protected override void Process()
    {
        foreach (object item in file is null ? [] : InputObject)
        {
            object input = item is PSObject { BaseObject: PSCustomObject } ? item : Unwrap(item);
            run ??= Start(Kind == FigureKind.Auto ? FigureRun.KindFor(input) : Kind);
            if (run.Kind == FigureKind.Overlap)
            {
                // The wrapper holds the properties that a user has added.
                (map ??= new(XProperty ?? (input is DcmmFit ? "DConf" : "X"), YProperty ?? (input is DcmmFit ? "DInt" : "Y"), ValueProperty)).Add(item);
            }
            else if (!run.TryAdd(input))
            {
                Accept(input);
            }
        }
    }

    private protected override void Accept(object input)
    {
        IEnumerable<object> traces = input switch
        {
            EnsembleFit ensemble when ensemble.Fits.Count > 0 || run!.DrawsMolecules => ensemble.Members,
            SchemeFit scheme => SchemeSource.PartsFor(run!.Kind, scheme, new(ThrottleLimit, Cancellation)),
            _ => [input],
        };
        foreach (object trace in traces)
        {
            if (!run!.DrawsEachTrace)
            {
                Run(trace, stages => run.Prepare(trace, input is EnsembleFit, stages), add => add());
            }
            else if (Overlay)
            {
                throw new VbDcmmException(
                    "InvalidSetting", "-Overlay", "Single traces cannot be overlaid.", "Give a -Kind that pools them, such as SignalHistogram.");
            }
            else if (++traceCount <= MostStacked || file!.IsPaged)
            {
                Run(trace, stages => run.DrawTrace(trace, stages), Add);
            }
        }
    }

    private protected override void End()
    {
        base.End();
        if (file is null)
        {
            return;
        }

        if ((map?.Draw(XLabel, YLabel) ?? run?.Draw()) is { } figure)
        {
            Add(figure);
        }
        else if (run is null)
        {
            Add(new([[Panel.Saying("Nothing came in.")]]));
        }

        if (file.IsEmpty)
        {
            return;
        }

        file.Commit();
        if (traceCount > MostStacked && !file.IsPaged)
        {
            WriteWarning($"The figure shows the first {MostStacked} of {traceCount} traces. "
                + "Name a .pdf to get a page for each, or give a -Kind that pools them, such as SignalHistogram.");
        }

        if (file.LostLetters.Count > 0)
        {
            WriteWarning(
                $"The figure's font lacks {string.Join(' ', file.LostLetters.Take(20))}, so it shows question marks. An SVG shows all characters.");
        }

        if (finish.SeriesColors.Keys.Except(series, StringComparer.OrdinalIgnoreCase).ToArray() is [_, ..] unknown)
        {
            WriteWarning($"-SeriesColor: the figure has no {Words.List(unknown)}. It has {Words.List(series.Take(20))}.");
        }

        paths.ToList().ForEach(WriteFile);
    }

    private FigureRun Start(FigureKind kind)
    {
        bool againstTime = kind is FigureKind.SignalOverTime or FigureKind.Occupancy;
        if (AlignOn is not null && !againstTime)
        {
            throw new VbDcmmException(
                "InvalidSetting", "-AlignOn", $"A {kind} figure cannot be aligned.", "Give -Kind SignalOverTime or -Kind Occupancy.");
        }

        if (Overlay && kind == FigureKind.Overlap)
        {
            throw new VbDcmmException(
                "InvalidSetting", "-Overlay", "Heat maps cannot be overlaid.", "Leave it out, to draw the conditions side by side.");
        }

        // Frames beyond a time axis are not worth drawing, and would thin those within it.
        FigureOptions chosen = againstTime || kind == FigureKind.Trace ? options! with { Times = options!.Times ?? finish.XRange } : options!;
        return new(kind, chosen, new(ThrottleLimit, WriteWarnings, Cancellation));
    }

    private void Add(Figure figure)
    {
        if (figure.Emptiness is { } why)
        {
            Report(new VbDcmmException("NothingToDraw", Path, why, "Give other data or another -Kind."), Path);
        }
        else
        {
            series.UnionWith(figure.Panels.SelectMany(panel => panel.Marks).Where(mark => mark.Data.Count > 0).Select(mark => mark.Key));
            file!.Add(finish.Apply(figure), Cancellation);
        }
    }
}
