using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Instruments.Dwells;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Idealises a current at half amplitude, and gives its list of open and shut times.</summary>
/// <remarks>
/// <para>The levels are the peaks of the trace's histogram; a fit brings its own. The trace is smoothed only as far as its noise
/// needs, and hum and drift are taken off. A dwell lasts from one crossing of half amplitude to the next.</para>
/// <para>The list's DeadTime is 0.6 of the time in which the trace's own steps rise, or more if the noise would make false events.
/// All briefer events count as missed, and Measure-KineticScheme allows for them, for the filter and for the noise.</para>
/// <para>Shut is the level nearest zero, and becomes level 1, whether the current is inward or outward. Rare excursions beyond the last
/// level, such as double openings, become gaps. The list's Omissions count all that is left out, and say why.</para>
/// </remarks>
/// <example>
/// <code>$list = New-SyntheticTrace -Level -2,0 -Rate 300,100 -Noise 0.2 -FrameTime 5e-5 -LowPass 2000 -FrameCount 40000 | ConvertTo-DwellList
/// $list | Format-List Amplitudes, DeadTime, OpenProbability, Omissions</code>
/// <para>Idealises a simulated inward current.</para>
/// </example>
[Cmdlet(VerbsData.ConvertTo, "DwellList")]
[OutputType(typeof(DwellList))]
public sealed class ConvertToDwellListCommand : StageCmdlet
{
    private HalfAmplitude idealizer = new();

    /// <summary>In seconds: every briefer event counts as missed. The default is the shortest that the filter and the noise support.</summary>
    [Parameter]
    [Number]
    public double? DeadTime { get; set; }

    /// <summary>In seconds: a shut time at least this long ends a group. It must be at least three dead times.</summary>
    [Parameter]
    [Number]
    public double? CriticalTime { get; set; }

    /// <summary>Takes the groups as bursts, as Import-DwellList -Burst does.</summary>
    [Parameter]
    public SwitchParameter Burst { get; set; }

    /// <summary>The signal on each level, such as 0, -2.5. The thresholds lie halfway between them.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[] Level { get; set; } = [];

    /// <summary>Which level is shut, counted from 1 for the lowest signal. The default is the one nearest zero.</summary>
    [Parameter]
    [ValidateRange(1, 255)]
    [Number]
    public int? ShutLevel { get; set; }

    private protected override void Begin()
    {
        idealizer = new(DeadTime, CriticalTime, Burst) { Levels = Level, ShutLevel = ShutLevel };
        idealizer.Check();
    }

    private protected override void Accept(object input)
    {
        if (Stages.TraceOf(input) is { } trace && Stages.KnownLevelCount(input) is null)
        {
            Run(input, stages => stages.Note(idealizer.Idealize(trace, stages.Cancellation)), WriteObject);
            return;
        }

        foreach ((FilteredTrace fitted, _) in PathsOf(input))
        {
            HalfAmplitude own = Level.Length == 0 && fitted.LevelCount > 1 ? idealizer with { Levels = fitted.Levels } : idealizer;
            Run(fitted, stages => stages.Note(own.Idealize(fitted.Trace, stages.Cancellation)), WriteObject);
        }
    }

    private (FilteredTrace, FramePath?)[] PathsOf(object fit)
    {
        try
        {
            return new Stages(Cancellation).Paths(fit, needed: false);
        }
        catch (VbDcmmException fault)
        {
            Report(fault, fault.Subject);
            return [];
        }
    }
}
