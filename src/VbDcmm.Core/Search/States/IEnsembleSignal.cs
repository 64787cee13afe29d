using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Fitting.Levels;
using VbDcmm.Instruments;
using VbDcmm.Paper.Evidence;
using VbDcmm.Results;

namespace VbDcmm.Search.States;

/// <summary>A fit's levels and instrument, in the signal's own units.</summary>
internal sealed record SignalReading(double[] Levels, double[] Widths, double[] LevelSpread, Exposure Exposure, NoiseModel NoiseModel)
{
    public BaselineModel Baseline { get; init; } = BaselineModel.Fixed;

    /// <summary>In Hz; 0 for none.</summary>
    public double Hum { get; init; }

    /// <summary>The length of a bin, if the kinetics were fitted by timing; otherwise null.</summary>
    public double? Resolution { get; init; }

    /// <summary>The histograms that the levels were counted in; null if there are none.</summary>
    public LevelEvidence? Histograms { get; init; }
}

/// <summary>Why some recordings can give no verdict whatever their fit.</summary>
/// <param name="Reason">The cause, and what to try.</param>
/// <param name="BarsStates">Whether states are not even looked for.</param>
/// <param name="OnlyToDisorder">Whether a verdict of no disorder stands all the same.</param>
internal sealed record Objection(string Reason, bool BarsStates = false, bool OnlyToDisorder = false);

/// <summary>The recordings of an ensemble, once their instrument and levels are chosen: all that the search for states needs of them.</summary>
internal interface IEnsembleSignal
{
    /// <summary>The chosen instrument and levels, with one state at equilibrium and rates that all molecules share.</summary>
    Fit OneState { get; }

    /// <summary>The evidence for what that instrument does not see of the recordings. It makes evidences comparable across counts of levels.</summary>
    double UnseenEvidence => 0;

    /// <summary>The fits with other numbers of levels that were tried.</summary>
    IEnumerable<Fit> OtherLevelCounts { get; }

    /// <summary>The number of levels that the signal shows, if the settings allowed only fewer.</summary>
    int? MissedLevelCount { get; }

    Objection? Objection { get; }

    /// <summary>For each molecule in the order of the input, its place among the instrument's recordings.</summary>
    IReadOnlyList<int> InputOrder { get; }

    /// <summary>What the user should know of the recordings, given the fit that is reported.</summary>
    IEnumerable<string> Warnings(Fit fit);

    SignalReading Read(Fit fit);

    /// <summary>Whether a fit of any kinetics reproduces the data.</summary>
    ModelCheck[] Check(Fit fit);

    /// <summary>A result that has only a table of rates and its molecules' paths.</summary>
    EnsembleFit ReadMolecules(StateReading reading, KineticTable table, EvidenceSettings settings);
}
