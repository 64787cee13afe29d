using System.Collections;
using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;
using VbDcmm.Formats.Plausibility;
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
public sealed class ImportTimeTraceCommand : ParallelCmdlet
{
    private readonly List<TracePath> paths = [];
    private VariableSet variables = VariableSet.Empty;
    private double? missingValue;
    private ShardSplit? split;

    /// <summary>Files or folders. Wildcards such as *.dat are allowed.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, exactly as typed. Files piped from Get-ChildItem arrive here.</summary>
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>Also reads the folders within each folder.</summary>
    [Parameter]
    public SwitchParameter Recurse { get; set; }

    /// <summary>Reads only the files whose names match, such as *path.dat.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Filter { get; set; }

    /// <summary>Seconds per frame. It overrules the file's time column, with a warning if the two differ.</summary>
    [Parameter]
    [Number]
    public double? FrameTime { get; set; }

    /// <summary>The unit of the time column, where its header does not give one. Symbols such as ms will do.</summary>
    [Parameter]
    [TimeUnit]
    public TimeUnit TimeUnit { get; set; }

    /// <summary>The layout of the files, where it cannot be told from their content.</summary>
    [Parameter]
    public TraceFormat Format { get; set; }

    /// <summary>A label for these traces, such as '100 mM'. Later steps keep conditions apart.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for this repeat of the experiment, such as 'day 2'.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    /// <summary>The time column, by name or by number from 1. Give 0 to ignore time and take the rows as evenly spaced.</summary>
    [Parameter]
    public string? TimeColumn { get; set; }

    /// <summary>The column that says which molecule a row belongs to, by name or number. Give 0 if there is none.</summary>
    [Parameter]
    public string? TraceColumn { get; set; }

    /// <summary>The column or channel to analyse, by name or number. Several give a trace each.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] SignalColumn { get; set; } = [];

    /// <summary>The donor's column, by name or number. Without -SignalColumn, FRET is then worked out from the intensities.</summary>
    [Parameter]
    public string? DonorColumn { get; set; }

    /// <summary>The acceptor's column, by name or number.</summary>
    [Parameter]
    public string? AcceptorColumn { get; set; }

    /// <summary>The column of the directly excited acceptor, by name or number.</summary>
    [Parameter]
    public string? DirectAcceptorColumn { get; set; }

    /// <summary>The column of an idealised signal, by name or number.</summary>
    [Parameter]
    public string? IdealizedColumn { get; set; }

    /// <summary>The character between columns, where it cannot be told. A blank stands for any white space, and "`t" is a tab.</summary>
    [Parameter]
    public char? Delimiter { get; set; }

    /// <summary>The decimal mark, '.' or ',', where it cannot be told.</summary>
    [Parameter]
    [ValidateSet(".", ",")]
    public string? DecimalSeparator { get; set; }

    /// <summary>
    /// What an empty row means in a file with no time column: Skip leaves it out, and Missing makes it a missing frame.
    /// By default a few stray ones are left out and many are missing frames, with a warning.
    /// </summary>
    [Parameter]
    public EmptyRows EmptyRows { get; set; }

    /// <summary>
    /// Keeps only the traces and frames that were chosen in ebFRET, tMAVEN or DeepFRET, where the file records that choice.
    /// Without it everything is read, with a warning.
    /// </summary>
    [Parameter]
    public SwitchParameter UseSelection { get; set; }

    /// <summary>
    /// The arrays to read in an HDF5, NetCDF-4 or MAT file, such as 'Force HF/Force 1x', or the sheets of a workbook.
    /// Wildcards are allowed. A name that is not there gives an error that lists the names.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[] Dataset { get; set; } = [];

    /// <summary>Each row of the table is a series, and each column a frame. By default the values tell; -Transpose:$false says that rows are frames.</summary>
    [Parameter]
    public SwitchParameter Transpose { get; set; }

    /// <summary>
    /// Whether the donor's and the acceptor's lasers take turns row by row. By default the intensities tell.
    /// Two alternating rows make one frame, so its time is twice the -FrameTime or the step of the file.
    /// </summary>
    [Parameter]
    public Excitation Excitation { get; set; }

    /// <summary>
    /// A value of the signal that marks a missing frame, such as 0 or -9999. By default it is the exact 0 that some programs
    /// write for FRET in dark frames. Give None to keep every value.
    /// </summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? MissingValue { get; set; }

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

    private protected override void Begin()
    {
        TimeTrace.CheckFrameTime(FrameTime);
        missingValue = DarkFrames.ParseMissingValue(MissingValue);
        variables = VariableTable.Read(Variable);
        split = Traces.Shard.From(Shard, ShardCount) is { } shard ? new(shard) : null;
    }

    private protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        paths.AddRange(PathResolver.Resolve(SessionState, literal ? LiteralPath : Path, literal, Report));
    }

    // Names must be distinct across all the paths, so reading starts once the last has come.
    private protected override void End()
    {
        var options = new ImportOptions
        {
            FrameTime = FrameTime,
            TimeUnit = TimeUnit,
            Format = Format,
            Condition = Condition,
            Replicate = Replicate,
            Variables = variables,
            TimeColumn = TimeColumn,
            TraceColumn = TraceColumn,
            SignalColumns = SignalColumn,
            DonorColumn = DonorColumn,
            AcceptorColumn = AcceptorColumn,
            DirectAcceptorColumn = DirectAcceptorColumn,
            IdealizedColumn = IdealizedColumn,
            Delimiter = Delimiter,
            DecimalSeparator = DecimalSeparator?[0],
            EmptyRows = EmptyRows,
            UseSelection = UseSelection,
            Datasets = Dataset,
            Transpose = MyInvocation.BoundParameters.ContainsKey(nameof(Transpose)) ? Transpose.IsPresent : null,
            Excitation = Excitation,
            MissingValue = missingValue,
        };
        IReadOnlyList<TraceFile> files = TraceFiles.List(paths, Recurse, Filter, Cancellation);
        var repeats = new RepeatedTraces();
        split?.Note(options);
        SharedFile[] shares = split?.Share(files) ?? [.. files.Select(file => new SharedFile(file, 0, IsWhole: true))];
        Progress.Total = shares.Length;
        foreach (SharedFile share in shares)
        {
            FileTraces Ours(FileTraces read) => split?.Keep(share, read) ?? read;
            Enqueue(share.File.Name, () => TraceReader.Read(share.File, options, Cancellation), read => WriteTraces(Ours(repeats.Check(read))));
        }

        base.End();
        split?.Finish();
    }
}
