using VbDcmm.Traces;

namespace VbDcmm.Fitting;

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
    /// <summary>The expected levels, in the signal's units; null to find them.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Whether those are held, and not only started from.</summary>
    public bool FixedLevel { get; init; }

    /// <summary>The length of a bin, in the unit of the rates; null to choose it.</summary>
    public double? Resolution { get; init; }

    /// <summary>Whether the user has asked for more than white noise on fixed levels.</summary>
    public bool AsksForParts => NoiseModel is NoiseModel.Correlated or NoiseModel.Counts || Baseline == BaselineModel.Drifting || Hum > 0;

    public void Check()
    {
        bool distinct = Levels is null || (Levels.Count > 0 && Levels.All(double.IsFinite) && Levels.Distinct().Count() == Levels.Count);
        Setting.Require(distinct, "Level", "different numbers");
        Setting.Require(Levels is not null || !FixedLevel, nameof(FixedLevel), "it together with -Level, whose values it holds");
        Setting.Require(Resolution is null or (> 0 and < double.PositiveInfinity), nameof(Resolution), "the length of a bin in seconds, above 0");
        Setting.Require(Enum.IsDefined(NoiseModel), nameof(NoiseModel), "Auto, White, Correlated or Counts");
        Setting.Require(Enum.IsDefined(Baseline), nameof(Baseline), "Auto, Fixed or Drifting");
        Setting.Require(Hum is null or (>= 0 and <= 1e6), nameof(Hum), "a frequency in Hz, such as 50, or 0 for none");
        Setting.Require(
            NoiseModel != NoiseModel.Counts || (Baseline != BaselineModel.Drifting && !(Hum > 0)),
            nameof(NoiseModel),
            "White or Correlated with -Hum or a drifting baseline, which whole counts cannot have");
    }
}
