using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Fitting.Filtering;
using VbDcmm.Instruments;

namespace VbDcmm.Search.States;

/// <summary>One molecule as a fit sees it. States count from 1; 0 is a missing frame.</summary>
/// <param name="Filtered">Each frame's most probable level.</param>
/// <param name="States">Each frame's state.</param>
/// <param name="Probability">The probability of that state.</param>
internal sealed record DecodedTrace(FilteredTrace Filtered, byte[] States, float[] Probability);

/// <summary>A fit's levels and instrument, in the signal's own units.</summary>
internal sealed record SignalReading(double[] Levels, double[] Widths, double[] LevelSpread, Exposure Exposure, NoiseModel NoiseModel)
{
    public BaselineModel Baseline { get; init; } = BaselineModel.Fixed;

    /// <summary>In Hz; 0 for none.</summary>
    public double Hum { get; init; }
}

/// <summary>The recordings of an ensemble, once their instrument and levels are chosen: all that the search for states needs of them.</summary>
internal interface IEnsembleSignal
{
    /// <summary>The chosen instrument and levels, with one state at equilibrium and rates that all molecules share.</summary>
    Fit OneState { get; }

    /// <summary>An even part of large data, on which starts are raced; null to race them on all.</summary>
    Sample? Sample => null;

    /// <summary>The search for its states, if choosing the levels took one.</summary>
    StateSearch? Search => null;

    /// <summary>The fits with other numbers of levels that were tried.</summary>
    IEnumerable<Fit> OtherLevelCounts { get; }

    /// <summary>The number of levels that the signal supports, if the settings allowed only fewer.</summary>
    int? MissedLevelCount { get; }

    /// <summary>Why these recordings can give no verdict whatever their fit, and what to try; null if they can.</summary>
    string? Objection => null;

    /// <summary>Whether a further level has more evidence, without being resolved.</summary>
    bool HasFinerStructure { get; }

    /// <summary>For each molecule in the order of the input, its place among the instrument's recordings.</summary>
    IReadOnlyList<int> InputOrder { get; }

    IEnumerable<string> Warnings { get; }

    SignalReading Read(Fit fit);

    /// <summary>Whether a fit of any kinetics reproduces the data.</summary>
    ModelCheck[] Check(Fit fit);

    /// <summary>A result that has only its rates and its molecules' paths, and for each state that it reports the fit's own.</summary>
    (EnsembleFit Result, int[] Order) ReadMolecules(Candidate model);
}
