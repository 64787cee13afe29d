using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Fitting;

/// <summary>What a fit knows of one molecule's record, whatever made it.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Variables">Its conditions, which rates may depend on.</param>
/// <param name="Duration">In the unit of the rates: seconds, or frames where there is no frame time.</param>
internal sealed record Recording(string Name, VariableSet Variables, double Duration);

/// <summary>Many numbers of one kind, such as a baseline's coefficients, each normal about 0 beforehand. The instrument knows their order.</summary>
internal sealed record Coefficients(string Name, int Length, double PriorWidth);

/// <summary>A set of recordings and the way in which they were made: a map from a generator to their likelihood.</summary>
internal interface IInstrument
{
    /// <summary>In an order that does not depend on the order of the input.</summary>
    IReadOnlyList<Recording> Recordings { get; }

    int LevelCount { get; }

    /// <summary>The shortest time that it resolves, such as a frame, in the unit of the rates. Priors on rates are scaled to it.</summary>
    double Resolution { get; }

    /// <summary>The most jumps in that time that still show as jumps.</summary>
    double MostJumps => 5;

    /// <summary>Whether the chances of a recording's first node can be fitted. If not, it is taken to start at equilibrium.</summary>
    bool MayStartFreely => true;

    /// <summary>
    /// Whether it times single openings, so that sub-states are the steps of a mechanism. A state is then a mode of gating: it has
    /// jumps of its own, and its rates count those of all its sub-states.
    /// </summary>
    bool ResolvesSubStates => false;

    /// <summary>Levels, widths and the like. Their names must differ from those of any kinetics: start them with '#'.</summary>
    IReadOnlyList<Parameter> Parameters { get; }

    IReadOnlyList<Coefficients> Coefficients => [];

    /// <summary>Prepares for many passes with chains of these nodes and steps. The likelihood may be called from several threads at once.</summary>
    ILikelihood Join(IReadOnlyList<Node> nodes, IReadOnlyList<Step> steps);
}

internal interface ILikelihood
{
    /// <summary>One forward-backward pass: reads the pass's parameters, and fills in its results, which start at 0.</summary>
    void Evaluate(Pass pass, Workers workers);
}
