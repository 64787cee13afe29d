using System.Management.Automation;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Simulation;

namespace VbDcmm.PowerShell.Commands;

public sealed partial class NewSyntheticTraceCommand
{
    /// <summary>
    /// Records whole donor and acceptor counts, with this mean total a frame, in place of -Noise. The levels are FRET efficiencies,
    /// the signal is acceptor / (donor + acceptor), and a frame with no photons is missing.
    /// </summary>
    [Parameter]
    [Number]
    public double? PhotonCount { get; set; }

    /// <summary>Records the photon counts of one channel as the signal. A frame's mean count is its level, times -PhotonCount if you give that.</summary>
    [Parameter]
    public SwitchParameter OneChannel { get; set; }

    /// <summary>The mean number of stray photons a frame in each counted channel.</summary>
    [Parameter]
    [Number]
    public double BackgroundCount { get; set; }

    /// <summary>The seconds in which a bead follows its level. The noise is correlated over the same time, and keeps the size of -Noise.</summary>
    [Parameter]
    [Number]
    public double RelaxationTime { get; set; }

    /// <summary>The correlation of each frame's noise with the next, between -1 and 1. The jumps stay sharp.</summary>
    [Parameter]
    [Number]
    public double NoiseCorrelation { get; set; }

    /// <summary>
    /// Passes signal and noise through a four-pole Bessel filter with this cut-off (-3 dB) in Hz. -Noise is the size after the filter.
    /// The filter's delay is taken out, so the signal lines up with TrueLevelPath.
    /// </summary>
    [Parameter]
    [Number]
    public double? LowPass { get; set; }

    /// <summary>Adds a slow, smooth baseline that differs from trace to trace. This is its range from lowest to highest, in the signal's units.</summary>
    [Parameter]
    [Number]
    public double Drift { get; set; }

    /// <summary>Adds mains hum of this frequency in Hz; 0 for none. The default is 50 if you give -HumAmplitude.</summary>
    [Parameter]
    [Number]
    public double Hum { get; set; }

    /// <summary>The hum's amplitude in the signal's units; further numbers are its harmonics. The default is the size of the noise.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    [OneOrList]
    public double[]? HumAmplitude { get; set; }

    /// <summary>Blinks per second. In a blink all channels are dark: there are no photons, or the signal falls to 0. Needs -BlinkTime.</summary>
    [Parameter]
    [Number]
    public double BlinkRate { get; set; }

    /// <summary>The mean length of a blink, in seconds.</summary>
    [Parameter]
    [Number]
    public double BlinkTime { get; set; }

    /// <summary>The share of frames that are wild: thrown up to five spans of the levels away, or hit by five frames' worth of photons.</summary>
    [Parameter]
    [Number]
    public double OutlierShare { get; set; }

    /// <summary>Makes the noise lopsided: above 0 its long tail points up, and below 0 down. Measured FRET levels often have about 1.</summary>
    [Parameter]
    [Number]
    public double NoiseSkewness { get; set; }

    /// <summary>How far the signal moves in episodes that leave the rates alone, as when a dye changes. Needs -ShiftRate and -ShiftTime.</summary>
    [Parameter]
    [Number]
    public double Shift { get; set; }

    /// <summary>Such episodes per second.</summary>
    [Parameter]
    [Number]
    public double ShiftRate { get; set; }

    /// <summary>The mean length of such an episode, in seconds.</summary>
    [Parameter]
    [Number]
    public double ShiftTime { get; set; }

    /// <summary>The least and the greatest value that is recorded, such as 0, 1.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    [Number]
    public double[]? Clip { get; set; }

    private Apparatus OwnApparatus(TraceModel model)
    {
        TraceModel.Require(IsBound(nameof(BlinkRate)) || !IsBound(nameof(BlinkTime)), "-BlinkTime", "it together with -BlinkRate");
        var apparatus = new Apparatus
        {
            PhotonCount = PhotonCount,
            OneChannel = OneChannel,
            BackgroundCount = BackgroundCount,
            RelaxationTime = RelaxationTime,
            NoiseCorrelation = NoiseCorrelation,
            LowPass = LowPass,
            Drift = Drift,
            BlinkRate = BlinkRate,
            BlinkTime = BlinkTime,
            OutlierShare = OutlierShare,
            NoiseSkewness = NoiseSkewness,
            Shift = Shift,
            ShiftRate = ShiftRate,
            ShiftTime = ShiftTime,
            Clip = Clip ?? [],
        };
        if (apparatus.CountsPhotons && Noise is not null)
        {
            throw TraceModel.Invalid("-Noise", "Photon counts make their own noise.", "Leave out -Noise, and set the noise by -PhotonCount.");
        }

        return Hum != 0 ? apparatus with { Hum = Hum, HumAmplitudes = HumAmplitude ?? [Noise?[0] ?? model.Noise[0]] }
            : IsBound(nameof(Hum)) ? apparatus
            : apparatus with { HumAmplitudes = HumAmplitude ?? [] };
    }
}
