using System.Collections;
using System.Management.Automation;
using VbDcmm.Formats;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Makes a time trace from numbers, or from the rows of a table.</summary>
/// <remarks>
/// <para>Piped numbers become one trace, and each whole array becomes a trace of its own. NaN and $null are missing frames.</para>
/// <para>Rows, such as those of Import-Csv, are read as Import-TimeTrace reads a table: properties named time, donor, acceptor,
/// FRET or molecule are used as such. Give -Property to choose the signal yourself.</para>
/// </remarks>
/// <example>
/// <code>0.21, 0.19, 0.82, 0.79 | ConvertTo-TimeTrace -Name hairpin -FrameTime 0.1</code>
/// <para>Makes a trace of four frames.</para>
/// </example>
/// <example>
/// <code>'time,force,extension', '0.0,12.1,310', '0.1,12.3,325' | ConvertFrom-Csv | ConvertTo-TimeTrace -Property extension</code>
/// <para>Takes one column of a table as the signal. The frame time comes from the time column.</para>
/// </example>
[Cmdlet(VerbsData.ConvertTo, "TimeTrace")]
[OutputType(typeof(TimeTrace))]
public sealed class ConvertToTimeTraceCommand : VbDcmmCmdlet
{
    private readonly List<object?> loose = [];
    private readonly List<object?[]> arrays = [];
    private ImportOptions options = new();

    /// <summary>Numbers, arrays of numbers, or rows of a table.</summary>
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
        if (PipedRows.AsList(InputObject) is not { } items)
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
}
