namespace VbDcmm.Simulation;

/// <summary>What the instrument does to a signal, besides adding noise. The defaults do nothing. Times are in seconds, frequencies in Hz.</summary>
internal sealed record Apparatus
{
    // A response is run in for ten times its memory, so this bounds the work before the first frame.
    private const double LongestMemory = 1e5;

    /// <summary>The mean number of photons a frame, in both channels together. The levels are then FRET efficiencies.</summary>
    public double? PhotonCount { get; init; }

    /// <summary>Counts one channel: a frame's mean count is its level, times <see cref="PhotonCount"/> if that is given.</summary>
    public bool OneChannel { get; init; }

    /// <summary>The mean number of stray photons a frame in each channel.</summary>
    public double BackgroundCount { get; init; }

    /// <summary>The time in which a bead follows its level. Its noise has the same correlation time.</summary>
    public double RelaxationTime { get; init; }

    /// <summary>The correlation of each frame's noise with the next, on a signal that stays sharp.</summary>
    public double NoiseCorrelation { get; init; }

    /// <summary>The -3 dB frequency of a four-pole Bessel filter on signal and noise. Its delay is taken out.</summary>
    public double? LowPass { get; init; }

    /// <summary>The distance from the baseline's lowest point to its highest. Its mean is 0.</summary>
    public double Drift { get; init; }

    /// <summary>The mains frequency.</summary>
    public double Hum { get; init; } = 50;

    /// <summary>The amplitude at the mains frequency, at twice that, and so on.</summary>
    public double[] HumAmplitudes { get; init; } = [];

    /// <summary>The rate at which all channels go dark.</summary>
    public double BlinkRate { get; init; }

    /// <summary>The mean length of a blink.</summary>
    public double BlinkTime { get; init; }

    /// <summary>The chance that a frame is wild.</summary>
    public double OutlierShare { get; init; }

    /// <summary>The skewness of the noise, which is then a gamma variable; 0 for none.</summary>
    public double NoiseSkewness { get; init; }

    /// <summary>How far the signal moves in an episode, whatever the molecule does.</summary>
    public double Shift { get; init; }

    /// <summary>The rate at which such episodes begin.</summary>
    public double ShiftRate { get; init; }

    /// <summary>Their mean length.</summary>
    public double ShiftTime { get; init; }

    /// <summary>The least and the greatest value that is recorded; empty for no limits.</summary>
    public double[] Clip { get; init; } = [];

    public bool CountsPhotons => PhotonCount is not null || OneChannel;

    /// <summary>Whether the signal lags behind the levels.</summary>
    public bool Smooths => RelaxationTime > 0 || LowPass is not null;

    public void Check(TraceModel model)
    {
        double frameTime = model.FrameTime ?? 1;
        TraceModel.Require(PhotonCount is null or (> 0 and <= 1e8), "-PhotonCount", "a mean above 0, up to 1e8");
        TraceModel.Require(BackgroundCount is >= 0 and <= 1e8, "-BackgroundCount", "a mean from 0 to 1e8");
        TraceModel.Require(RelaxationTime / frameTime is >= 0 and <= LongestMemory, "-RelaxationTime", "seconds, up to 100,000 frames");
        TraceModel.Require(NoiseCorrelation is > -1 and < 1, "-NoiseCorrelation", "a number between -1 and 1");
        TraceModel.Require(LowPass * frameTime is null or (>= 1 / LongestMemory and <= 1), "-LowPass", "Hz, from 0.00001 to 1 times the sampling rate");
        TraceModel.Require(TraceModel.IsSize(Drift), "-Drift", "a distance of 0 or more");
        TraceModel.Require(Hum > 0 && double.IsFinite(Hum), "-Hum", "a frequency in Hz, such as 50");
        TraceModel.Require(HumAmplitudes.All(TraceModel.IsSize), "-HumAmplitude", "amplitudes of 0 or more");
        TraceModel.Require(BlinkRate * frameTime is >= 0 and <= 100, "-BlinkRate", "a rate per second, up to 100 a frame");
        TraceModel.Require(BlinkRate == 0 || BlinkTime / frameTime is >= 0.01 and <= 1e12, "-BlinkTime", "seconds, at least a hundredth of a frame");
        TraceModel.Require(OutlierShare is >= 0 and <= 1, "-OutlierShare", "0 to 1");
        TraceModel.Require(Math.Abs(NoiseSkewness) is 0 or (>= 0.001 and <= 10), "-NoiseSkewness", "a size from 0.001 to 10, of either sign");
        TraceModel.Require(double.IsFinite(Shift) && (Shift == 0) == (ShiftRate == 0), "-Shift", "a distance, together with -ShiftRate");
        TraceModel.Require(ShiftRate * frameTime is >= 0 and <= 100, "-ShiftRate", "a rate per second, up to 100 a frame");
        TraceModel.Require(ShiftRate == 0 ? ShiftTime == 0 : ShiftTime / frameTime is >= 0.01 and <= 1e12, "-ShiftTime", "seconds, together with -ShiftRate");
        TraceModel.Require(Clip is [] || (Clip is [var least, var most] && least < most && !CountsPhotons), "-Clip", "two rising values, and no photon counts");
        if (CountsPhotons)
        {
            double brightest = OneChannel ? 1e8 / (PhotonCount ?? 1) : 1;
            string range = OneChannel ? "mean counts from 0 to 1e8" : "FRET efficiencies from 0 to 1 with -PhotonCount, or add -OneChannel";
            TraceModel.Require(model.Levels[0] >= 0 && model.Levels[^1] <= brightest, "-Level", range);
        }
        else
        {
            TraceModel.Require(BackgroundCount == 0, "-BackgroundCount", "it together with -PhotonCount or -OneChannel");
        }

        (bool Given, string Name)[] noises =
        [
            (CountsPhotons, OneChannel ? "-OneChannel" : "-PhotonCount"),
            (Smooths, LowPass is null ? "-RelaxationTime" : "-LowPass"),
            (NoiseCorrelation != 0 || model.NoiseDegreesOfFreedom is not null, NoiseCorrelation != 0 ? "-NoiseCorrelation" : "-NoiseDegreesOfFreedom"),
            (NoiseSkewness != 0, "-NoiseSkewness"),
        ];
        if (noises.Where(noise => noise.Given).ToArray() is [var first, var second, ..])
        {
            throw TraceModel.Invalid(second.Name, $"It describes another kind of noise than {first.Name} does.", "Give only one of the two.");
        }
    }
}
