using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Reads single-molecule time traces from files and folders.</summary>
/// <remarks>
/// <para>Each file's layout is told from its content: one column of signal, HaMMy input and path files, stacked traces, donor and
/// acceptor pairs, any table with a header, Excel workbooks, and the files of the Ha lab, SPARTAN, vbFRET, ebFRET, tMAVEN, MASH-FRET,
/// iSMS, DeepFRET, QuB, OpenFRET, SMD, TrackMate, pCLAMP, SCAN, LabVIEW and Bluelake. -Dataset reads any array of an HDF5, NetCDF-4 or MAT file.
/// The signal is the FRET that the file stores, or else acceptor / (donor + acceptor).</para>
/// <para>Columns without names are also judged by their values. Where doubt remains, a warning says how the file was read and what changes that.</para>
/// <para>A trace is named after its file's path below the folder that you gave. A file that cannot be read gives an error that says
/// why, and the others are still read. Notes and pictures in a folder are passed over with a warning.</para>
/// </remarks>
/// <example>
/// <code>(New-SyntheticTrace -Preset TwoState).Signal | Set-Content molecule1.dat
/// Import-TimeTrace molecule1.dat -FrameTime 0.1</code>
/// <para>Writes a file with one number a line, and reads it as a trace of ten frames a second.</para>
/// </example>
/// <example>
/// <code>'time (ms),Cy3,Cy5', '0,80,20', '50,75,25', '100,20,80' | Set-Content spot.csv
/// Import-TimeTrace *.csv -Condition '100 mM'</code>
/// <para>Reads every CSV file in the current folder and labels the traces. The frame time comes from the time column.</para>
/// </example>
[Cmdlet(VerbsData.Import, "TimeTrace", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(TimeTrace))]
public sealed class ImportTimeTraceCommand : ReadingCmdlet
{
    private readonly List<TracePath> paths = [];
    private ImportOptions options = new();
    private ShardSplit? split;

    /// <summary>Files or folders. Wildcards such as *.dat are allowed.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, exactly as typed. Files piped from Get-ChildItem arrive here.</summary>
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>
    /// Reads only this part of the files, from 1 to -ShardCount. A file too large for one part is read by all, and its traces are dealt out.
    /// Saved results of all the parts merge in Import-VbDcmmResult.
    /// </summary>
    [Parameter]
    [Number]
    public int? Shard { get; set; }

    /// <summary>The number of even parts that the traces are split into.</summary>
    [Parameter]
    [Number]
    public int? ShardCount { get; set; }

    /// <summary>
    /// Reads only this epoch of each sweep of an ABF file: its letter in Clampex, or a number from 1. Its command level
    /// becomes the variable V, in the file's unit.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Epoch { get; set; }

    private protected override void Begin()
    {
        options = ImportOptions() with { Epoch = Epoch };
        split = Traces.Shard.From(Shard, ShardCount) is { } shard ? new(shard) : null;
    }

    private protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        paths.AddRange(PathResolver.Resolve(SessionState, literal ? LiteralPath : Path, literal, Report));
    }

    // Names must be distinct across all the paths, so reading starts once the last has come.
    private protected override void Finish()
    {
        IReadOnlyList<TraceFile> files = TraceFiles.List(paths, Recurse, Filter, Cancellation);
        if (Epoch is not null && files.Count(file => !file.Path.EndsWith(".abf", StringComparison.OrdinalIgnoreCase)) is > 0 and var others)
        {
            WriteWarning($"-Epoch is for ABF files. {others} other file(s) are read whole.");
        }

        var repeats = new RepeatedTraces();
        split?.Note(options);
        SharedFile[] shares = split?.Share(files) ?? [.. files.Select(file => new SharedFile(file, 0, IsWhole: true))];
        Progress.Total = shares.Length;
        foreach (SharedFile share in shares)
        {
            FileTraces Ours(FileTraces read) => split?.Keep(share, read) ?? read;
            Enqueue(share.File.Name, () => TraceReader.Read(share.File, options, Cancellation), read => WriteTraces(Ours(repeats.Check(read))));
        }

        AwaitJobs();
        split?.Finish();
    }
}
