using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Cleaning;
using VbDcmm.Formats.Tables;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Passes on the traces that you kept on the page of Show-TimeTrace, cropped and labelled.</summary>
/// <remarks>
/// <para>The selection is a CSV with the columns Name, Keep, Start, End and Label, and Condition where the traces have one. You may also write it
/// yourself. Keep is True or False. Start and End are original frame numbers, from 0, and both are included; leave them empty to keep all.</para>
/// <para>A trace that is undecided, or has no row, is left out. A warning counts those, and the kept traces that did not come in.
/// A fit that comes in stands for its trace, as the crop needs a new fit.</para>
/// </remarks>
/// <example>
/// <code>$traces = New-SyntheticTrace -Count 2 -Seed 1
/// 'Name,Keep,Start,End,Label', "$($traces[0].Name),True,100,599,fast", "$($traces[1].Name),False,,," | Set-Content selection.csv
/// $traces | Select-TimeTrace selection.csv -Label fast</code>
/// <para>Writes a selection by hand, and gets 500 frames of the first trace.</para>
/// </example>
[Cmdlet(VerbsCommon.Select, "TimeTrace")]
[OutputType(typeof(TimeTrace))]
public sealed class SelectTimeTraceCommand : StageCmdlet
{
    private TraceSelection? selection;

    /// <summary>The CSV that the page saved, taken as written, without wildcards.</summary>
    [Parameter(Mandatory = true, Position = 0)]
    public string SelectionPath { get; set; } = "";

    /// <summary>Traces, or fits of them.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 1)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>Passes on only the kept traces that have one of these labels, in any case.</summary>
    [Parameter]
    [ValidateNotNull]
    public string[]? Label { get; set; }

    private protected override void Begin() => selection = SelectionFile.Read(PathResolver.Literal(SessionState, SelectionPath), Label);

    private protected override void Accept(object input)
    {
        try
        {
            if (selection!.Apply(Stages.Trace(input)) is { } kept)
            {
                WriteObject(kept);
            }
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
        }
    }

    private protected override void End()
    {
        foreach (string warning in selection!.Warnings())
        {
            WriteWarning(warning);
        }
    }
}
