using System.Management.Automation;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Simulation;

namespace VbDcmm.PowerShell.Commands;

public sealed partial class NewSyntheticTraceCommand
{
    private static readonly string[] PhotonParameters =
        [nameof(Duration), nameof(BackgroundRate), nameof(BurstTime), nameof(BurstRate), nameof(BleachTime), nameof(TwoLasers)];

    private static readonly string[] FrameParameters =
    [
        nameof(FrameCount), nameof(Noise), nameof(NoiseDegreesOfFreedom), nameof(Exposure), nameof(PhotonCount), nameof(OneChannel),
        nameof(BackgroundCount), nameof(RelaxationTime), nameof(NoiseCorrelation), nameof(LowPass), nameof(Drift), nameof(Hum),
        nameof(HumAmplitude), nameof(BlinkRate), nameof(BlinkTime), nameof(OutlierShare),
        nameof(NoiseSkewness), nameof(Shift), nameof(ShiftRate), nameof(ShiftTime), nameof(Clip),
    ];

    /// <summary>
    /// Makes a PhotonStream in place of a trace, from a molecule that gives this many photons a second. The levels are FRET
    /// efficiencies.
    /// </summary>
    [Parameter]
    [Number]
    public double? PhotonRate { get; set; }

    /// <summary>With -PhotonRate: the length of each recording in seconds. The default is 10.</summary>
    [Parameter]
    [Number]
    public double Duration { get; set; } = 10;

    /// <summary>With -PhotonRate: stray photons a second in each channel.</summary>
    [Parameter]
    [Number]
    public double BackgroundRate { get; set; }

    /// <summary>
    /// With -PhotonRate: molecules diffuse through the focus, each in about this many seconds, such as 0.001. Their light rises and falls,
    /// and reaches -PhotonRate only in the very middle. Without it, one molecule is immobilised.
    /// </summary>
    [Parameter]
    [Number]
    public double? BurstTime { get; set; }

    /// <summary>With -BurstTime: the molecules that pass in a second. The default keeps the focus empty for 98% of the time.</summary>
    [Parameter]
    [Number]
    public double? BurstRate { get; set; }

    /// <summary>With -PhotonRate: the mean life of each dye, in seconds.</summary>
    [Parameter]
    [Number]
    public double? BleachTime { get; set; }

    /// <summary>With -PhotonRate: adds a laser that excites the acceptor, so that bursts have a stoichiometry.</summary>
    [Parameter]
    public SwitchParameter TwoLasers { get; set; }

    /// <summary>Null if frames are wanted.</summary>
    private PhotonSimulator? PhotonsOf(TraceModel model)
    {
        if ((PhotonRate is null ? PhotonParameters : FrameParameters).FirstOrDefault(IsBound) is { } misplaced)
        {
            throw PhotonRate is null
                ? TraceModel.Invalid($"-{misplaced}", "It is for single photons.", "Give -PhotonRate too.")
                : TraceModel.Invalid($"-{misplaced}", "It is for frames, and -PhotonRate makes single photons.", "Leave one of them out.");
        }

        return PhotonRate is not double rate ? null : new(model, new(rate, Duration)
        {
            BackgroundRate = BackgroundRate,
            BurstTime = BurstTime,
            BurstRate = BurstRate,
            BleachTime = BleachTime,
            TwoLasers = TwoLasers,
        });
    }
}
