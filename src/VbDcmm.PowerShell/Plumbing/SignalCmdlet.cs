using System.Management.Automation;
using VbDcmm.Fitting;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that fits the raw signal of traces.</summary>
public abstract class SignalCmdlet : StageCmdlet
{
    private protected static readonly string[] SignalParameters =
        [nameof(Level), nameof(FixedLevel), nameof(Resolution), nameof(NoiseModel), nameof(Baseline), nameof(Hum)];

    private protected SignalCmdlet()
    {
    }

    /// <summary>The levels that you expect of the signal. They give the number of levels, and the fit starts from them.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Level { get; set; }

    /// <summary>Holds the levels at the values of -Level, in every trace.</summary>
    [Parameter]
    public SwitchParameter FixedLevel { get; set; }

    /// <summary>The length of the bins that rates are read from, in seconds. By default it is the shortest that resolves the levels.</summary>
    [Parameter]
    [Number]
    public double? Resolution { get; set; }

    /// <summary>The kind of noise: White, Correlated (beads, amplifiers) or Counts (few photons). The default, Auto, chooses from the data.</summary>
    [Parameter]
    public NoiseModel NoiseModel { get; set; }

    /// <summary>Fixed, or Drifting if all levels move slowly together. The default, Auto, chooses from the data.</summary>
    [Parameter]
    public BaselineModel Baseline { get; set; }

    /// <summary>The mains frequency in Hz, or 0 for none. By default 50 and 60 are looked for.</summary>
    [Parameter]
    [Number]
    public double? Hum { get; set; }

    private protected InstrumentOptions Instrument => new(NoiseModel, Baseline, Hum) { Levels = Level, FixedLevel = FixedLevel, Resolution = Resolution };
}
