using System.Management.Automation;
using VbDcmm.Fitting;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that finds the levels and the noise of traces.</summary>
public abstract class NoiseCmdlet : StageCmdlet
{
    private protected NoiseCmdlet()
    {
    }

    /// <summary>The levels that you expect. They give the number of levels and number them alike in all traces; the fit starts from them.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Level { get; set; }

    /// <summary>The kind of noise: White, Correlated (beads, amplifiers) or Counts (few photons). The default, Auto, chooses from the data.</summary>
    [Parameter]
    public NoiseModel NoiseModel { get; set; }

    /// <summary>Fixed, or Drifting if all levels move slowly together. The default, Auto, chooses from the data.</summary>
    [Parameter]
    public BaselineModel Baseline { get; set; }

    /// <summary>The mains frequency in Hz, or 0 for none. By default 50 and 60 are looked for. It needs a frame time.</summary>
    [Parameter]
    [Number]
    public double? Hum { get; set; }
}
