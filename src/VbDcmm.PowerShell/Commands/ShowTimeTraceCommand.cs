using System.ComponentModel;
using System.Diagnostics;
using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Figures.Sorting;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Opens a web page on which you look at each trace, and keep, reject, crop and label it.</summary>
/// <remarks>
/// <para>The page is one file, and works offline. It shows every frame of donor, acceptor and signal, with the paths of a fit if you pipe in fits.
/// K keeps a trace, R rejects it, a drag crops it, and 1 to 9 or L label it. The list starts with the best Score, and sorts and filters
/// by the figures of Measure-TimeTrace.</para>
/// <para>The browser remembers your work over a reload. S saves it among your downloads as a small CSV, which Select-TimeTrace applies.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Count 20 -Seed 1 | Show-TimeTrace sort.html -NoBrowser</code>
/// <para>Writes the page for twenty simulated traces. Without -NoBrowser it also opens it.</para>
/// </example>
[Cmdlet(VerbsCommon.Show, "TimeTrace", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ShowTimeTraceCommand : WriterCmdlet
{
    private readonly List<(object Item, TimeTrace Trace)> items = [];
    private (AtomicFile File, SortingPage Page)? job;

    /// <summary>The page to write, taken as written, without wildcards. The default is a new file in the temporary folder.</summary>
    [Parameter(Position = 0)]
    [Alias("LiteralPath", "LP")]
    [ValidateNotNullOrEmpty]
    public new string Path { get => base.Path; set => base.Path = value; }

    /// <summary>Writes the page, but does not open it.</summary>
    [Parameter]
    public SwitchParameter NoBrowser { get; set; }

    /// <summary>A selection that you saved before, to carry on with.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? SelectionPath { get; set; }

    /// <summary>Lists only the spots whose Score is at least this. The others are saved as rejected, unless -SelectionPath has decided on them.</summary>
    [Parameter]
    [Number]
    public double? MinScore { get; set; }

    private protected override void Begin()
    {
        new EditSettings { Clean = true, MinScore = MinScore }.Check();
        Path = IsBound(nameof(Path)) ? Path : System.IO.Path.Combine(System.IO.Path.GetTempPath(), $"vbdcmm-traces-{Guid.NewGuid():N}.html");
        string? selectionPath = SelectionPath is null ? null : PathResolver.Literal(SessionState, SelectionPath);
        if (string.Equals(selectionPath, FullPath, StringComparison.OrdinalIgnoreCase))
        {
            throw new VbDcmmException(
                "InvalidSetting", "-Path", "It is the selection, which the page would replace.", "Give a name such as sort.html.");
        }

        var earlier = selectionPath is null ? null : SelectionFile.Read(selectionPath);
        if (MayWrite(FullPath))
        {
            AtomicFile file = Own(new AtomicFile(FullPath, Force));
            job = (file, new(file.Stream, earlier));
        }
    }

    private protected override void Accept(object input)
    {
        foreach (object item in input is EnsembleFit { Fits.Count: > 0 } ensemble ? ensemble.Fits : (IEnumerable<object>)[input])
        {
            Run(item, _ => Stages.Trace(item), trace => items.Add((item, trace)));
        }
    }

    private protected override void End()
    {
        base.End();
        if (job is not var (file, page))
        {
            return;
        }

        Fill(page);
        if (page.TraceCount == 0)
        {
            throw items.Count == 0
                ? new VbDcmmException("NoTraces", "The input", "It holds no trace.", "Pipe in traces or fits.")
                : new VbDcmmException("NoTraces", "-MinScore", "No spot scores so high.", "Give a lower score, or none.");
        }

        page.Finish(System.IO.Path.GetFileName(SelectionPath) ?? "selection.csv");
        file.Commit();
        WriteFile(file.Path);
        if (!NoBrowser)
        {
            Open(file.Path);
        }
    }

    private void Fill(SortingPage page)
    {
        TraceQuality[] qualities = TraceQuality.Of([.. items.Select(entry => entry.Trace)], new(ThrottleLimit, Cancellation));
        foreach (((object item, TimeTrace trace), TraceQuality quality) in items.Zip(qualities))
        {
            var fit = item as DcmmFit;
            if (quality.Score < MinScore)
            {
                page.Reject(trace);
            }
            else
            {
                Run(item, _ => new SortingEntry(quality, fit?.Filtered ?? item as FilteredTrace, fit), Add);
            }
        }

        base.End();
        if (MinScore is not null && qualities.Count(quality => quality.Score is null) is > 0 and var bare)
        {
            WriteWarning($"{bare} trace(s) have no donor and acceptor intensities, and so no score. -MinScore did not apply to them.");
        }

        void Add(SortingEntry entry)
        {
            try
            {
                page.Add(entry);
            }
            catch (VbDcmmException fault)
            {
                Report(fault, fault.Subject);
            }
        }
    }

    private void Open(string path)
    {
        try
        {
            System.Diagnostics.Process.Start(new ProcessStartInfo(path) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            WriteWarning($"No browser could be started. Open {path} in one yourself; the file works on any computer.");
        }
    }
}
