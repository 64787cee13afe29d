using System.ComponentModel;
using System.Diagnostics;
using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Figures.Sorting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Formats;
using VbDcmm.Formats.Tables;
using VbDcmm.Paper.Evidence;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Opens a web page on which you look at each trace, and keep, reject, crop and label it.</summary>
/// <remarks>
/// <para>The page is one file, and works offline. It shows every frame of donor, acceptor and signal, with the paths of a fit if you pipe in fits.
/// K keeps a trace, R rejects it, a drag crops it, and 1 to 9 or L label it. The list sorts and filters by the figures of Measure-TimeTrace.</para>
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

    private protected override void Begin()
    {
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
        if (job is not var (_, page))
        {
            return;
        }

        foreach (object item in input is EnsembleFit { Fits.Count: > 0 } ensemble ? ensemble.Fits : (IEnumerable<object>)[input])
        {
            var fit = item as DcmmFit;
            Run(item, stages => new SortingEntry(Stages.Trace(item), fit?.Filtered ?? item as FilteredTrace, fit, stages.Cancellation), Add);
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

    private protected override void End()
    {
        base.End();
        if (job is not var (file, page))
        {
            return;
        }

        if (page.TraceCount == 0)
        {
            throw new VbDcmmException("NoTraces", "The input", "It holds no trace.", "Pipe in traces or fits.");
        }

        page.Finish(System.IO.Path.GetFileName(SelectionPath) ?? "selection.csv");
        file.Commit();
        WriteFile(file.Path);
        if (!NoBrowser)
        {
            Open(file.Path);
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
