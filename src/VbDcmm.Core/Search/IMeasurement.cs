using MathNet.Numerics.LinearAlgebra;
using VbDcmm.Checks;
using VbDcmm.Fitting;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Search;

/// <summary>Why some recordings can give no verdict whatever their fit.</summary>
/// <param name="Reason">The cause, and what to try.</param>
/// <param name="BarsStates">Whether states are not even looked for.</param>
/// <param name="OnlyToDisorder">Whether a verdict of no disorder stands all the same.</param>
internal sealed record Objection(string Reason, bool BarsStates = false, bool OnlyToDisorder = false);

/// <summary>A fit's parameters and their covariance after a correction, and whether that could be made. If not, they are as they were.</summary>
internal sealed record Correction(double[] Position, Matrix<double> Covariance, ModelCheck Check);

/// <summary>
/// Recordings of one kind, with the instrument and the levels that suit them. It is all that the searches for states and for schemes
/// know of their data. The instrument is chosen once, so that models differ in their kinetics alone.
/// </summary>
internal interface IMeasurement
{
    /// <summary>In the order in which they were given.</summary>
    IReadOnlyList<IRecording> Recordings { get; }

    /// <summary>For each of them, its place among the instrument's recordings.</summary>
    IReadOnlyList<int> InputOrder { get; }

    /// <summary>The instrument and its levels, with one state at equilibrium and rates that all molecules share.</summary>
    Fit OneState { get; }

    IInstrument Instrument => OneState.Model.Instrument;

    /// <summary>Where the instrument's own parameters start.</summary>
    Estimate Start => OneState.Estimate;

    /// <summary>For each level, about how fast it is left. A scheme's starts are drawn around these.</summary>
    double[] ExitRates => OneState.ChainAt(VariableSet.Empty).ExitRates;

    /// <summary>The evidence for what the instrument does not see of the recordings. It makes evidences comparable across counts of levels.</summary>
    double UnseenEvidence => 0;

    /// <summary>The fits with other numbers of levels that were tried.</summary>
    IEnumerable<Fit> OtherLevelCounts => [];

    /// <summary>The number of levels that the signal shows, if the settings allowed only fewer.</summary>
    int? MissedLevelCount => null;

    Objection? Objection => null;

    /// <summary>Null if the levels cannot be a channel's.</summary>
    ShutSide? ShutSide => null;

    /// <summary>The user's settings, with what they leave open narrowed to what such recordings can show.</summary>
    EnsembleSettings Suited(EnsembleSettings settings) => settings;

    /// <summary>What the user should know of the recordings, given the fit that is reported.</summary>
    IEnumerable<string> Warnings(Fit fit) => [];

    SignalReading Read(Fit fit);

    /// <summary>Whether a fit of any kinetics reproduces the recordings: their statistics against those of simulated copies.</summary>
    ModelCheck[] Check(Fit fit, CheckContext context);

    /// <summary>Allows for what the likelihood leaves out of the instrument; null if that is nothing, or is not known.</summary>
    Correction? Correct(Fit fit, Curvature curvature, CheckContext context) => null;

    /// <summary>Decodes each molecule, in the order of <see cref="Recordings"/>.</summary>
    /// <param name="reading">A fit of hidden states, with their numbers.</param>
    /// <param name="table">Its rates.</param>
    /// <param name="settings">What made it.</param>
    /// <param name="workers">The threads.</param>
    IMember[] Decode(StateReading reading, KineticTable table, EvidenceSettings settings, Workers workers);

    /// <summary>How to read each frame's node from a fit of a scheme; null if the recordings have no frames.</summary>
    Func<Workers, NodePath[]>? NodePaths(Fit fit) => null;
}
