using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Instruments.Dwells;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Finds the bursts or clusters of openings in dwell lists: a row for each, with its open probability.</summary>
/// <remarks>
/// <para>A shut time of at least the critical time ends a group. If neither this command nor the list has one, it comes from the mixture
/// of exponentials that fits the shut times. It lies in the widest gap between their lifetimes, where as many short shut times are taken for
/// long as long ones for short. Each row has it as CriticalTime.</para>
/// <para>A group is Censored if a gap or an end of the record cuts it. Traces are first idealised, as by ConvertTo-DwellList.</para>
/// </remarks>
/// <example>
/// <code>'Level,Duration (ms)', '1,900', '2,4', '1,0.5', '2,3', '1,700', '2,2', '1,800' | Set-Content bursts.csv
/// Import-DwellList bursts.csv -DeadTime 1e-4 | Measure-DwellGroup -CriticalTime 0.01</code>
/// <para>Finds a burst of two openings, and a lone opening.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Measure, "DwellGroup")]
[OutputType(typeof(DwellBurst))]
public sealed class MeasureDwellGroupCommand : StageCmdlet
{
    /// <summary>In seconds: a shut time at least this long ends a group.</summary>
    [Parameter]
    [Number]
    public double? CriticalTime { get; set; }

    /// <summary>How many of the fastest exponentials of the shut times lie within groups: 1 or 2 for bursts, and more for clusters of bursts.</summary>
    [Parameter]
    [ValidateRange(1, 5)]
    [Number]
    public int? ComponentCount { get; set; }

    private protected override void Begin()
    {
        DwellRule.Check(deadTime: null, CriticalTime, burst: false);
        Setting.Require(CriticalTime is null || ComponentCount is null, "ComponentCount", "it or -CriticalTime, not both");
    }

    private protected override void Accept(object input)
    {
        foreach (object item in Stages.DwellLists(input).DefaultIfEmpty(input))
        {
            Run(item, stages => Rows(item, stages), WriteAll);
        }
    }

    private List<DwellBurst> Rows(object input, Stages stages)
    {
        DwellList list = input as DwellList ?? stages.Note(new HalfAmplitude().Idealize(Stages.Trace(input), stages.Cancellation));
        DwellBursts bursts = stages.Note(new DwellBursts(list));
        return bursts.Rows(CriticalTime ?? (ComponentCount is null ? list.CriticalTime : null) ?? bursts.CriticalTime(ComponentCount, stages.Cancellation));
    }
}
