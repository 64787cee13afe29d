using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;
using VbDcmm.Formats.Results;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Saves traces, fits and ensembles to one file, from which they load again exactly.</summary>
/// <remarks>
/// <para>The file is compressed and holds each result with its trace, its settings, its seed and the module's version. Rates,
/// dwells, arrows and clusters are not stored: they follow from the fits. Every later VbDcmm opens the file.</para>
/// <para>Schemes, their fits and dwell lists can be saved too. A scheme's fit keeps its traces or dwell lists, but not its photons.</para>
/// <para>A path that ends in .h5 gives plain HDF5 for Python, MATLAB and R: traces, photons, paths, rates and settings, with units.
/// Import-VbDcmmResult does not load that file.</para>
/// <para>The file appears only when it is complete. If the command is stopped or fails, an older file of that name stays whole.
/// With -Force, results may be saved onto the file that they were loaded from, unless the pipeline had an error.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Count 5 -Seed 1 | Measure-VbDcmmEvidence | Export-VbDcmmResult fits.vbdcmm</code>
/// <para>Saves five fits, with their traces.</para>
/// </example>
[Cmdlet(VerbsData.Export, "VbDcmmResult", SupportsShouldProcess = true)]
public sealed class ExportVbDcmmResultCommand : WriterCmdlet
{
    private AtomicFile? file;
    private ResultWriter? writer;
    private Hdf5Export? plain;

    private protected override void Begin() => file = MayWrite(FullPath) ? Own(new AtomicFile(FullPath, Force)) : null;

    private protected override void Accept(object input)
    {
        if (file is not null && Hdf5Export.Suits(file.Path))
        {
            Run(input, _ => Hdf5Export.Convert(input), (plain ??= new()).Add);
        }
        else if (file is not null)
        {
            Run(input, _ => ResultCodec.Encode(input), record =>
            {
                TraceOrigin? origin = Stages.OriginOf(input);
                writer ??= new(file.Stream, ResultHeader.For(origin?.Shard, origin?.Shard is null ? [] : Stages.SettingsOf(input)));
                writer.Add(record, origin, Stages.NameOf(input));
            });
        }
    }

    private protected override void End()
    {
        base.End();
        if (writer is not null)
        {
            writer.Finish();
            file!.Commit();
        }
        else if (plain is { IsEmpty: false })
        {
            plain.Write(file!.Stream);
            file.Commit();
        }
        else if (file is not null)
        {
            // An empty pipeline is usually an error upstream; it must not wipe out an earlier result.
            WriteWarning($"There was nothing to save, so {file.Path} was not written.");
        }
    }
}
