using System.Management.Automation;
using VbDcmm.Fitting;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that fits kinetics to the raw signal of traces.</summary>
public abstract class SignalCmdlet : NoiseCmdlet
{
    private protected static readonly string[] SignalParameters =
        [nameof(Level), nameof(FixedLevel), nameof(Resolution), nameof(NoiseModel), nameof(Baseline), nameof(Hum)];

    private protected SignalCmdlet()
    {
    }

    /// <summary>Holds the levels at the values of -Level, in every trace.</summary>
    [Parameter]
    public SwitchParameter FixedLevel { get; set; }

    /// <summary>The length of the bins that rates are read from, in seconds. By default it is the shortest that resolves the levels.</summary>
    [Parameter]
    [Number]
    public double? Resolution { get; set; }

    private protected InstrumentOptions Instrument => new(NoiseModel, Baseline, Hum) { Levels = Level, FixedLevel = FixedLevel, Resolution = Resolution };
}
