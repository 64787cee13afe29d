using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Makes a time trace from numbers, from the rows of a table, or from photons.</summary>
/// <remarks>
/// <para>Piped numbers become one trace, and each whole array becomes a trace of its own. NaN and $null are missing frames.</para>
/// <para>Rows, such as those of Import-Csv, are read as Import-TimeTrace reads a table: properties named time, donor, acceptor,
/// FRET or molecule are used as such. Give -Property to choose the signal yourself.</para>
/// <para>A photon stream is counted in whole frames of -FrameTime, from its first photon on. The counts are not corrected.
/// Bins are for looking at: they hide what is faster than a frame, so fit the photons themselves.</para>
/// </remarks>
/// <example>
/// <code>0.21, 0.19, 0.82, 0.79 | ConvertTo-TimeTrace -Name hairpin -FrameTime 0.1</code>
/// <para>Makes a trace of four frames.</para>
/// </example>
/// <example>
/// <code>'time,force,extension', '0.0,12.1,310', '0.1,12.3,325' | ConvertFrom-Csv | ConvertTo-TimeTrace -Property extension</code>
/// <para>Takes one column of a table as the signal. The frame time comes from the time column.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Level 0.2,0.8 -Rate 20,20 -PhotonRate 1e4 -Seed 1 | ConvertTo-TimeTrace -FrameTime 0.005</code>
/// <para>Counts a molecule's photons in frames of 5 ms.</para>
/// </example>
[Cmdlet(VerbsData.ConvertTo, "TimeTrace")]
[OutputType(typeof(TimeTrace))]
public sealed class ConvertToTimeTraceCommand : VbDcmmCmdlet
{
    private readonly List<object?> loose = [];
    private readonly List<object?[]> arrays = [];
    private ImportOptions options = new();
    private int binned;

    /// <summary>Numbers, arrays of numbers, rows of a table, or photon streams.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [AllowNull]
    [AllowEmptyString]
    [AllowEmptyCollection]
    public object? InputObject { get; set; }

    /// <summary>What results call the trace. Several traces are called Name/1, Name/2 and so on.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string Name { get; set; } = "trace";

    /// <summary>Seconds per frame.</summary>
    [Parameter]
    [Number]
    public double? FrameTime { get; set; }

    /// <summary>The unit of the rows' time property, where its name does not give one.</summary>
    [Parameter]
    [TimeUnit]
    public TimeUnit TimeUnit { get; set; }

    /// <summary>The property of each row that holds the signal. Several give a trace each.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] Property { get; set; } = [];

    /// <summary>A label for the trace, such as '100 mM'. Later steps keep conditions apart.</summary>
    [Parameter]
    public string? Condition { get; set; }

    /// <summary>Numbers of this experiment that the rates of a kinetic scheme may depend on, such as @{ c = 1e-5 } for a concentration.</summary>
    [Parameter]
    public IDictionary? Variable { get; set; }

    /// <summary>A label for this repeat of the experiment, such as 'day 2'.</summary>
    [Parameter]
    public string? Replicate { get; set; }

    private protected override void Begin() => options = new()
    {
        FrameTime = TimeTrace.CheckFrameTime(FrameTime),
        TimeUnit = TimeUnit,
        Condition = Condition,
        Replicate = Replicate,
        Variables = VariableTable.Read(Variable),
        SignalColumns = Property,
    };

    private protected override void Process()
    {
        object?[]? items = PipedRows.AsList(InputObject);
        object?[] given = items ?? [InputObject];
        if (given.Length > 0 && given.All(item => item is PhotonStream or PSObject { BaseObject: PhotonStream }))
        {
            Array.ForEach(given, item => Bin((PhotonStream)StageCmdlet.Unwrap(item!)));
        }
        else if (items is null)
        {
            loose.Add(InputObject);
        }
        else if (items.Length > 0 && items.All(item => PipedRows.AsList(item) is not null))
        {
            arrays.AddRange(items.Select(item => PipedRows.AsList(item)!));
        }
        else
        {
            arrays.Add(items);
        }
    }

    private protected override void End()
    {
        if (loose.Count > 0)
        {
            arrays.Add([.. loose]);
        }

        for (int i = 0; i < arrays.Count; i++)
        {
            string name = arrays.Count == 1 ? Name : FormattableString.Invariant($"{Name}/{i + 1}");
            try
            {
                WriteTraces(PipedRows.Read(arrays[i], name, options, Cancellation));
            }
            catch (VbDcmmException fault)
            {
                Report(fault, name);
            }
        }
    }

    private void Bin(PhotonStream stream)
    {
        Setting.Require(FrameTime is not null, nameof(FrameTime), "the seconds in which photons are counted, such as 0.001");
        try
        {
            TimeTrace trace = new PhotonBins(stream, FrameTime!.Value).ToSignal();
            binned++;
            WriteObject(trace with
            {
                Name = !IsBound(nameof(Name)) ? trace.Name : binned == 1 ? Name : FormattableString.Invariant($"{Name}/{binned}"),
                Condition = string.IsNullOrEmpty(Condition) ? trace.Condition : Condition,
                Replicate = string.IsNullOrEmpty(Replicate) ? trace.Replicate : Replicate,
                Variables = Variable is null ? trace.Variables : options.Variables,
            });
        }
        catch (VbDcmmException fault)
        {
            Report(fault, stream.Name);
        }
    }
}
