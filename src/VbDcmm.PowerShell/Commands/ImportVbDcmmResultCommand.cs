using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Loads saved traces, fits and ensembles, and merges the shards of a run.</summary>
/// <remarks>
/// <para>Reads files written by Export-VbDcmmResult or Invoke-VbDcmm. From a damaged file it emits the whole results before the damage, and then an
/// error.</para>
/// <para>The shards of one run, given together in any order, come out in the order of the original input. A missing or doubled
/// shard is an error that names it.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Count 5 -Seed 1 | Measure-VbDcmmEvidence | Export-VbDcmmResult fits.vbdcmm
/// Import-VbDcmmResult fits.vbdcmm | Get-KineticRate</code>
/// <para>Saves fits, loads them again and lists their rates.</para>
/// </example>
/// <example>
/// <code>1..2 | ForEach-Object { New-SyntheticTrace -Count 12 -Seed 1 | Invoke-VbDcmm -Shard $_ -ShardCount 2 -OutputPath shards/$_ }
/// Import-VbDcmmResult shards | Invoke-VbDcmm -OutputPath merged</code>
/// <para>Analyses the same input in two halves, and merges them.</para>
/// </example>
[Cmdlet(VerbsData.Import, "VbDcmmResult", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(TimeTrace), typeof(FilteredTrace), typeof(DcmmFit), typeof(EnsembleFit), typeof(PhotonStream))]
public sealed class ImportVbDcmmResultCommand : ParallelCmdlet
{
    private readonly List<string> files = [];

    /// <summary>Result files; wildcards are allowed. A folder stands for its result.vbdcmm, or else for those of the folders in it.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, taken exactly as written.</summary>
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    private protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        files.AddRange(PathResolver.Resolve(SessionState, literal ? LiteralPath : Path, literal, Report).SelectMany(path => ResultImport.FilesAt(path.Path)));
        files.ForEach(Inputs.Add);
    }

    private protected override void End() =>
        new ResultImport(ThrottleLimit, Emit, fault => Report(fault, fault.Subject), WriteWarning, Cancellation).Run(files);

    private void Emit(object item)
    {
        Progress.Step(Stages.NameOf(item));
        WriteObject(item);
    }
}
