using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Reads lists of open and shut times, or of dwells on any levels, and imposes a dead time.</summary>
/// <remarks>
/// <para>It reads SCN files, QuB's .dwt files, the event lists of Clampfit, TAC and SCAN, and any table or workbook with a row for each
/// event. A table needs durations or start times, and levels: numbers, amplitudes, or words such as open and closed. Amplitudes are
/// sorted into levels. Shut is level 1: class 0, or the amplitude nearest zero. Each file, sheet and condition gives one list.</para>
/// <para>Sweeps and jumps in time part a list into segments, which are never joined. Dwells in whole samples are recognised.</para>
/// <para>Each interval shorter than -DeadTime is added to the dwell in progress, and neighbours of one level are joined.
/// Measure-KineticScheme then allows for the events that were missed.</para>
/// <para>A patch may hold several channels, so long shut times say little. With -CriticalTime they cut the record into groups, each
/// of which starts and ends open. The list's Omissions count all that a fit does not see as a whole dwell, and say why.</para>
/// </remarks>
/// <example>
/// <code>'Level,Duration (ms)', '1,12.5', '2,1.5', '1,0.02', '2,3.1', '1,40.2', '2,0.8', '1,7.7' | Set-Content patch.csv
/// Import-DwellList patch.csv -DeadTime 50e-6 -Variable @{ c = 1e-5 }</code>
/// <para>Reads a table. The shut time of 0.02 ms is missed, so its neighbours become one opening.</para>
/// </example>
[Cmdlet(VerbsData.Import, "DwellList", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(DwellList))]
public sealed class ImportDwellListCommand : ParallelCmdlet
{
    private readonly List<TracePath> paths = [];
    private DwellOptions options = new();

    /// <summary>Files or folders. Wildcards such as *.scn are allowed.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    /// <summary>Files or folders, exactly as typed. Files piped from Get-ChildItem arrive here.</summary>
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    /// <summary>In seconds: the shortest event that is surely detected. The default is the file's shortest, with a warning.</summary>
    [Parameter]
    [Number]
    public double? DeadTime { get; set; }

    /// <summary>In seconds: a shut time at least this long ends a group. It must be at least three dead times.</summary>
    [Parameter]
    [Number]
    public double? CriticalTime { get; set; }

    /// <summary>
    /// Takes the groups as bursts: the fit then uses that the shut times between them outlast the critical time. Give it at low
    /// concentrations, and leave it out where groups are parted by states that the scheme lacks, such as desensitised ones.
    /// </summary>
    [Parameter]
    public SwitchParameter Burst { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for these lists, such as '10 uM'.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>A label for one repeat of the experiment, such as a day or a cell. Compare-VbDcmmCondition takes its errors from how repeats differ.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    /// <summary>The unit of a table's durations, where its header does not give one. Symbols such as ms will do.</summary>
    [Parameter]
    [TimeUnit]
    public TimeUnit TimeUnit { get; set; }

    /// <summary>The sampling interval in seconds. It is needed where durations are numbers of samples; otherwise the durations show it.</summary>
    [Parameter]
    [Number]
    public double? FrameTime { get; set; }

    /// <summary>The column of durations, by name or by number from 1.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? DurationColumn { get; set; }

    /// <summary>The column of levels, amplitudes or words, by name or number.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? LevelColumn { get; set; }

    /// <summary>Which of the numbered levels or amplitudes in a table or .dwt file is shut, counted from 1 for the lowest.</summary>
    [Parameter]
    [ValidateRange(1, 255)]
    [Number]
    public int? ShutLevel { get; set; }

    /// <summary>The character between columns, where it cannot be told. A blank stands for any white space, and "`t" is a tab.</summary>
    [Parameter]
    public char? Delimiter { get; set; }

    /// <summary>The decimal mark, '.' or ',', where it cannot be told.</summary>
    [Parameter]
    [ValidateSet(".", ",")]
    public string? DecimalSeparator { get; set; }

    private protected override void Begin()
    {
        DwellRule.Check(DeadTime, CriticalTime, Burst);
        options = new(DeadTime, CriticalTime, Burst)
        {
            TimeUnit = TimeUnit,
            FrameTime = TimeTrace.CheckFrameTime(FrameTime),
            DurationColumn = DurationColumn,
            LevelColumn = LevelColumn,
            ShutLevel = ShutLevel,
            Delimiter = Delimiter,
            DecimalSeparator = DecimalSeparator?[0],
            Condition = Condition,
            Replicate = Replicate,
            Variables = VariableTable.Read(Variable),
        };
    }

    private protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        paths.AddRange(PathResolver.Resolve(SessionState, literal ? LiteralPath : Path, literal, Report));
    }

    private protected override void End()
    {
        IReadOnlyList<TraceFile> files = TraceFiles.List(paths, cancellation: Cancellation);
        Progress.Total = files.Count;
        foreach (TraceFile file in files)
        {
            Inputs.Add(file.Path);
            Enqueue(file.Path, () => DwellReader.Read(file, options, Cancellation), lists => lists.ForEach(list =>
            {
                WriteWarnings(list);
                WriteObject(list);
            }));
        }

        base.End();
    }
}
