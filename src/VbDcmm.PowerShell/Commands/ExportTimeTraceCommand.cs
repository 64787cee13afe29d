using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;
using VbDcmm.Formats.Writers;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Writes traces in a format that other programs read.</summary>
/// <remarks>
/// <para>The extension chooses the format: .csv is one table with a row for each frame, .json and .json.zip are OpenFRET, .dwt is QuB's
/// list of dwells, and .dat is HaMMy's input. Import-TimeTrace reads them all back. To keep fits, use Export-VbDcmmResult.</para>
/// <para>HaMMy takes one trace a file. Give a folder and -Format Hammy; or give out.dat, which becomes out_name.dat if there are several traces.</para>
/// <para>CSV and OpenFRET keep the condition, the replicate and the variables.</para>
/// <para>For a filtered trace, a fit or an ensemble, CSV and OpenFRET also hold the level path, as the idealised signal. A .dwt file holds only
/// the level path, so plain traces are first filtered into two levels.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 3 | Export-TimeTrace molecules.csv
/// Import-TimeTrace molecules.csv</code>
/// <para>Writes three traces into one table, and reads them back.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 3 | Export-TimeTrace hammy -Format Hammy -PassThru</code>
/// <para>Makes a folder with a file for each trace, and lists the files.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState | Invoke-HmmFilter | Export-TimeTrace dwells.dwt</code>
/// <para>Writes the dwells of a level path for QuB.</para>
/// </example>
[Cmdlet(VerbsData.Export, "TimeTrace", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportTimeTraceCommand : WriterCmdlet
{
    private TraceWriter? writer;
    private int written;

    /// <summary>The format to write. By default it follows the extension.</summary>
    [Parameter]
    public ExportFormat Format { get; set; }

    /// <summary>Emits the files that were written.</summary>
    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Begin()
    {
        string path = FullPath;
        Format = Format == ExportFormat.Auto ? TraceWriter.FormatOf(path) : Format;
        if (Format == ExportFormat.Hammy && HammyWriter.IsFolder(path) ? MayWriteInto(path, "Write a file for each trace") : MayWrite(path))
        {
            writer = Own(Format == ExportFormat.Hammy ? new HammyWriter(path, Force, Cancellation) : TraceWriter.Open(Format, path, Force, Cancellation));
        }
    }

    private protected override void Accept(object input)
    {
        if (writer is null)
        {
            return;
        }

        if (input is EnsembleFit { Fits.Count: > 0 } ensemble)
        {
            ensemble.Members.ToList().ForEach(Accept);
        }
        else if (Format == ExportFormat.Dwt || input is FilteredTrace or DcmmFit)
        {
            Run(input, stages => stages.Filtered(input), filtered => Write(filtered.Name, () => writer.Add(filtered)));
        }
        else
        {
            Run(input, _ => Stages.Trace(input), trace => Write(trace.Name, () => writer.Add(trace)));
        }
    }

    private protected override void End()
    {
        base.End();
        if (writer is null)
        {
            return;
        }

        // An import that found nothing must not replace a good file with an empty one.
        if (written == 0)
        {
            WriteWarning($"There were no traces to write, so {FullPath} was left alone.");
            return;
        }

        IReadOnlyList<string> files = writer.Commit();
        writer.Warnings.ForEach(WriteWarning);
        WriteAll(PassThru ? files.Select(file => new FileInfo(file)) : []);
    }

    /// <summary>
    /// A trace that the format cannot hold is reported. A failed write or a file that must be spared ends the command, with nothing replaced.
    /// </summary>
    private void Write(string name, Action add)
    {
        try
        {
            add();
            written++;
        }
        catch (VbDcmmException fault) when (fault.ErrorId is not ("FileIsInput" or "FileLocked") && !(Force && fault.ErrorId == "FileExists"))
        {
            Report(fault, name);
        }
    }
}
