using VbDcmm.Traces;

namespace VbDcmm.Instruments;

/// <summary>The kind of noise that a fit allows for.</summary>
public enum NoiseModel
{
    /// <summary>Whichever of the others suits the data.</summary>
    Auto,

    /// <summary>Normal noise that is new in every frame.</summary>
    White,

    /// <summary>Normal noise that outlasts a frame: a bead in a trap, an amplifier's filter, a smoothed signal.</summary>
    Correlated,

    /// <summary>The shot noise of whole counts of photons.</summary>
    Counts,
}

/// <summary>Whether the levels stay where they are.</summary>
public enum BaselineModel
{
    /// <summary>Whichever of the others has the higher evidence.</summary>
    Auto,

    /// <summary>They do not move.</summary>
    Fixed,

    /// <summary>They drift slowly, all together.</summary>
    Drifting,
}

/// <summary>What the user has said about the instrument. The rest is chosen from the data.</summary>
/// <param name="NoiseModel">The kind of noise.</param>
/// <param name="Baseline">Whether the levels drift.</param>
/// <param name="Hum">The mains frequency in Hz; 0 for none; null to look for 50 and 60.</param>
/// <param name="Averaged">Whether a frame is a mean; null to choose.</param>
internal sealed record InstrumentOptions(NoiseModel NoiseModel = default, BaselineModel Baseline = default, double? Hum = null, bool? Averaged = null)
{
    public void Check()
    {
        Setting.Require(Enum.IsDefined(NoiseModel), nameof(NoiseModel), "Auto, White, Correlated or Counts");
        Setting.Require(Enum.IsDefined(Baseline), nameof(Baseline), "Auto, Fixed or Drifting");
        Setting.Require(Hum is null or (>= 0 and <= 1e6), nameof(Hum), "a frequency in Hz, such as 50, or 0 for none");
        Setting.Require(
            NoiseModel != NoiseModel.Counts || (Baseline != BaselineModel.Drifting && !(Hum > 0)),
            nameof(NoiseModel),
            "White or Correlated with -Hum or a drifting baseline, which whole counts cannot have");
    }
}
