using VbDcmm.Fitting;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using VbDcmm.Results;

namespace VbDcmm.Search.States;

/// <summary>Fits models of states, and continua, with one instrument. Each starts from a neighbour.</summary>
/// <param name="oneState">With rates that all molecules share.</param>
/// <param name="settings">Which models are allowed.</param>
/// <param name="workers">The threads.</param>
internal sealed class ModelFitter(Fit oneState, EnsembleSettings settings, Workers workers)
{
    // With their own rates, molecules each settle in their own time, so the tolerance is for every so many of them.
    private const double MoleculesPerTolerance = 10;

    private readonly IInstrument instrument = oneState.Model.Instrument;
    private readonly Race race = new(workers, settings.MaxIterations);
    private readonly List<StateModel> tried = [];

    /// <summary>Every model of states that has been fitted.</summary>
    public IReadOnlyList<StateModel> Tried => tried;

    public EnsembleSettings Settings => settings;

    public IInstrument Instrument => instrument;

    public int MoleculeCount => instrument.Recordings.Count;

    /// <inheritdoc cref="IInstrument.ResolvesSubStates"/>
    public bool ResolvesSubStates => instrument.ResolvesSubStates;

    public StateModel OneState()
    {
        var shape = new StateShape(1, instrument.LevelCount, instrument.Resolution)
        {
            AtEquilibrium = true,
            MostJumps = instrument.MostJumps,
            ExpectedSwitchRate = settings.SwitchPrior / settings.StayPrior,
        };
        return Keep(Finish(new(new Model(new StateKinetics(shape), instrument), oneState.Estimate, workers), shape));
    }

    /// <summary>The best of the ways to make one state of a model two.</summary>
    /// <param name="parent">The model.</param>
    /// <param name="shape">Gives all but the number of states.</param>
    public StateModel Split(StateModel parent, StateShape shape)
    {
        shape = shape with { StateCount = parent.SubStateCount + 1 };
        shape = settings.Switching switch
        {
            SwitchingModel.ByLevel => shape with { Switches = Switches.ByLevel },
            SwitchingModel.None => shape with { Switches = Switches.None, AtEquilibrium = false },
            _ => shape,
        };
        var start = StateStart.Of(parent.Fit);
        var random = new SeededRandom(settings.Seed, shape.StateCount);
        IEnumerable<StateStart> drawn = Enumerable.Range(0, settings.Restarts).Select(_ => StateSplits.Random(start, random));
        IEnumerable<StateStart> parted = ResolvesSubStates ? StateSplits.ByNeighbour(start) : [];
        IEnumerable<Estimate> starts = StateSplits.Of(start).Concat(drawn).Concat(parted).Select(split => split.For(shape));
        return Keep(Finish(race.Leader(new(new StateKinetics(shape), instrument), starts), shape));
    }

    /// <summary>The same states in another shape.</summary>
    /// <param name="from">Where it starts.</param>
    /// <param name="shape">Of the new model.</param>
    /// <param name="toReach">The fit is given up once it cannot reach this evidence.</param>
    public StateModel Reshape(StateModel from, StateShape shape, double toReach = double.NegativeInfinity) =>
        Keep(Finish(Begin(StateStart.Of(from.Fit), shape), shape, toReach));

    /// <summary>
    /// The lasting states without their sub-states, and with the switch rates held. Rates that were merely pooled over the sub-states
    /// would count their flicker.
    /// </summary>
    public StateModel StatesAlone(StateModel whole)
    {
        if (whole.StateCount == whole.SubStateCount)
        {
            return whole;
        }

        StateStart lumped = StateStart.Of(whole.Fit).Lumped(whole.Groups, NodeShares.Of(whole.Fit.ChainAt(Traces.VariableSet.Empty), whole.Fit.Model).Shares);
        StateShape shape = whole.Shape with
        {
            StateCount = whole.StateCount,
            Switches = whole.Shape.Groups is null ? whole.Shape.Switches : Switches.None,
            Groups = null,
            HeldSwitches = lumped.Switches,
        };
        int[] own = [.. Enumerable.Range(0, whole.StateCount)];
        if (ResolvesSubStates)
        {
            // A climb would give one mode the bursts of all, and another their long shut times.
            Fit pooled = Begin(lumped, shape).ToFit(tolerance: double.PositiveInfinity);
            return new(pooled, shape, Curvature.OfKinetics(pooled, workers), own);
        }

        return Finish(Begin(lumped, shape), shape) with { Groups = own };
    }

    /// <summary>
    /// The model whose jumps, pooled over its states, are the overall rates. A fit with one state would not do: it takes the brief dwells
    /// of the fastest states and molecules for noise.
    /// </summary>
    /// <param name="homogeneous">One state with shared rates.</param>
    /// <param name="states">The states whose jumps count.</param>
    public StateModel Overall(StateModel homogeneous, StateModel states) => states switch
    {
        { Shape.RatesScatter: false } => states,

        // Patches differ so much that a typical one's rates may be far from their mean.
        { SubStateCount: > 1 } when ResolvesSubStates => Reshape(states, states.Shape with { RatesScatter = false, ScatterByState = false }),
        { SubStateCount: > 1 } => states,
        _ => Finish(new(new Model(homogeneous.Fit.Model.Kinetics, new HeldInstrument(states.Fit)), homogeneous.Fit.Estimate, workers), homogeneous.Shape),
    };

    /// <summary>A continuum about one state's rates.</summary>
    /// <param name="centre">Has one state.</param>
    /// <param name="best">Gives the instrument's values, and the scatter between molecules.</param>
    public StateModel Continuum(StateModel centre, StateModel best)
    {
        StateShape shape = centre.Shape with { RatesScatter = best.Shape.RatesScatter, MostScatter = best.Shape.MostScatter };
        IEnumerable<Estimate> starts = ContinuumStarts.Of(StateStart.Of(centre.Fit), best.Fit.Estimate);
        return Finish(race.Leader(new(new ContinuumKinetics(shape), instrument), starts), shape, toReach: best.Evidence);
    }

    /// <summary>The same continuum in molecules that each keep their place in it.</summary>
    public StateModel Frozen(StateModel continuum)
    {
        StateShape shape = continuum.Shape with { Switches = Switches.None };
        return Finish(new(new Model(new ContinuumKinetics(shape), instrument), continuum.Fit.Estimate, workers),
            shape, toReach: continuum.Evidence - StateSearch.ClearLead);
    }

    private Climb Begin(StateStart start, StateShape shape) => new(new Model(new StateKinetics(shape), instrument), start.For(shape), workers);

    private StateModel Finish(Climb climb, StateShape shape, double toReach = double.NegativeInfinity)
    {
        double looseness = climb.Model.KineticsScatter ? Math.Max(1, MoleculeCount / MoleculesPerTolerance) : 1;
        Fit fit = (race with { Tolerance = settings.Tolerance * looseness }).Finish(climb, toReach);
        int[] groups = shape.StateCount == 1 ? [0] : LastingStates.Of(fit, fewest: settings.MinStateCount);
        return new(fit, shape, fit.Height < toReach ? Curvature.OfKnownPath(fit) : Curvature.OfKinetics(fit, workers), groups);
    }

    private StateModel Keep(StateModel model)
    {
        tried.Add(model);
        return model;
    }
}
