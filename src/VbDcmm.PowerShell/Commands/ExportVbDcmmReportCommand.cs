using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Figures.Report;
using VbDcmm.Formats;
using VbDcmm.Instruments;
using VbDcmm.Paper.Landscapes;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Writes the results as one web page that works offline.</summary>
/// <remarks>
/// <para>The page opens with the answer and what is in doubt. Then come the evidence, the paper's analysis of single traces, a table of traces that
/// shows a trace when you click it, and a methods paragraph to adapt. Each figure has a download link and its command. Conditions are set side by side.</para>
/// <para>It takes traces, fits or ensembles, and runs the missing stages with their defaults, clustering and the landscape included. To show clusters or a
/// landscape made with other settings, pipe them in along with the fits.
/// With thousands of traces the previews are thinned or left out, and the page says so.</para>
/// <para>Fits of kinetic schemes get their ranking, diagrams, parameters and dwell histograms.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 20 -Seed 1 | Export-VbDcmmReport report.html</code>
/// <para>Analyses twenty simulated traces. Invoke-Item report.html opens the page in your browser.</para>
/// </example>
/// <example>
/// <code>$fits = New-SyntheticTrace -Preset TwoState -Count 20 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 3
/// $fits + ($fits | Group-KineticArrow -ClusterCount 2) | Export-VbDcmmReport salt.html -Title 'Hairpin, 100 mM salt'</code>
/// <para>Reports on fits and clusters that were made with settings of your own.</para>
/// </example>
[Cmdlet(VerbsData.Export, "VbDcmmReport", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportVbDcmmReportCommand : WriterCmdlet
{
    private string path = "";
    private (ReportBuilder Report, BatchFindings Findings)? job;
    private readonly EnsembleInput withoutFrames = new();

    /// <summary>The page's heading. The default is "VbDcmm report".</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string Title { get; set; } = ReportBuilder.DefaultTitle;

    /// <summary>The title of the signal's axis, such as "Force (pN)". The default is FRET where there are two intensities, and otherwise Signal.</summary>
    [Parameter]
    public string? SignalLabel { get; set; }

    private protected override void Begin() =>
        job = MayWrite(path = FullPath) ? (new() { Title = Title, SignalName = SignalLabel }, new(ThrottleLimit, WriteWarnings, Cancellation)) : null;

    private protected override void Accept(object input)
    {
        if (job is not var (report, findings))
        {
            return;
        }

        WarnIfRepeated(input);
        if (input is EnsembleFit ensemble)
        {
            findings.Ensembles.Add(ensemble);
            foreach (DcmmFit fit in ensemble.Fits)
            {
                Run(fit, _ => ReportEntry.Of(fit, inEnsemble: true), report.Add);
            }
        }
        else if (input is IRecording or IMember && Stages.TraceOf(input) is null)
        {
            Run(input, stages => stages.Recordings(input), recordings => withoutFrames.Add(recordings));
        }
        else if (input is SchemeFit scheme)
        {
            report.Schemes.Add(scheme);
        }
        else if (BatchFindings.Takes(input))
        {
            findings.Add(input);
        }
        else
        {
            Run(input, stages => Analyze(input, stages, report, findings), add => add());
        }
    }

    private protected override void End()
    {
        base.End();
        if (job is not var (report, findings))
        {
            return;
        }

        foreach (IRecording[] condition in withoutFrames.Conditions)
        {
            EnsembleFit fit =
                EnsembleAnalysis.Run(condition, new() { LevelCount = withoutFrames.LevelCountsOf(condition) }, ThrottleLimit, cancellation: Cancellation);
            WriteWarnings(fit);
            findings.Ensembles.Add(fit);
        }

        if (report.Rows.Count + report.Schemes.Count + findings.Ensembles.Count == 0)
        {
            throw new VbDcmmException("NoTraces", "The input", "It holds no trace that could be analysed.",
                "Pipe in traces, fits or ensembles; clusters and landscapes go along with their fits.");
        }

        findings.Ensembles.ForEach(report.Add);
        report.Add(findings.Clusterings(), findings.Landscapes());
        using var file = new AtomicFile(path, Force);
        report.Write(file.Stream, ThrottleLimit, Cancellation);
        file.Commit();
        WriteFile(path);
    }

    /// <summary>Works on one trace, and returns what adds the outcome in its turn. A fault is listed in the page as well.</summary>
    private Action Analyze(object input, Stages stages, ReportBuilder report, BatchFindings findings)
    {
        try
        {
            DcmmFit fit = stages.Fits(input)[0];
            (ReportEntry entry, KineticArrow[] arrows) = (ReportEntry.Of(fit), KineticArrow.OrStill(fit));
            return () =>
            {
                report.Add(entry);
                findings.Arrows.Add(fit.Condition, arrows);
            };
        }
        catch (VbDcmmException fault)
        {
            return () =>
            {
                report.Add(fault);
                Report(fault, fault.Subject);
            };
        }
    }
}
