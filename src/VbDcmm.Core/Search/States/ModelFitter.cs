using VbDcmm.Fitting;
using VbDcmm.Instruments;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Search.States;

/// <summary>Fits models of states, and continua, to one ensemble: each from a neighbour, and only as well as a search needs.</summary>
internal sealed class ModelFitter(IEnsembleSignal signal, EnsembleSettings settings, Workers workers)
{
    // A rough fit stops at gains of this many nats.
    private const double RoughTolerance = 0.2;

    // Passes on a sample. A new state often has a long valley to follow, which is cheap there; a continuum's few parameters have none.
    private const int SplitSamplePasses = 60, ContinuumSamplePasses = 10;

    private readonly IInstrument instrument = signal.OneState.Model.Instrument;
    private readonly Sample? sample = signal.Sample;
    private readonly List<Candidate> tried = [];

    /// <summary>Every model of states that has been fitted.</summary>
    public IReadOnlyList<Candidate> Tried => tried;

    public bool HasSample => sample is not null;

    public int MoleculeCount => instrument.Recordings.Count;

    public Candidate OneState()
    {
        StateShape shape = ((StateKinetics)signal.OneState.Model.Kinetics).Shape;
        return Keep(signal.OneState, shape with { ExpectedSwitchRate = settings.SwitchPrior / settings.StayPrior });
    }

    /// <summary>The best of the ways to make one state of a model two.</summary>
    public Candidate Split(Candidate parent, bool raceOnSample)
    {
        StateShape shape = parent.Shape with { StateCount = parent.StateCount + 1 };
        shape = settings.Switching switch
        {
            SwitchingModel.ByLevel => shape with { Switches = Switches.ByLevel },
            SwitchingModel.None => shape with { Switches = Switches.None, AtEquilibrium = false },
            _ => shape,
        };
        var model = new Model(new StateKinetics(shape), instrument);
        int samplePasses = Math.Min(SplitSamplePasses, settings.MaxIterations);
        Climb best = raceOnSample && sample is not null
            ? new(model, sample.BestFrom(parent.Fit, model.Kinetics, fit => Splits(fit, shape), workers, samplePasses), workers)
            : Race.Best(model, Splits(parent.Fit, shape), workers, settings.MaxIterations);
        return Keep(best.Finish(ToleranceOf(best.Model), settings.MaxIterations), shape);
    }

    /// <summary>The same states in another shape. The fit is given up once it cannot reach a rough evidence.</summary>
    public Candidate Reshape(Candidate from, StateShape shape, double toReach)
    {
        var climb = new Climb(new(new StateKinetics(shape), instrument), StateStart.Of(from.Fit).For(shape), workers);
        double doubt = Candidate.RoughError * Math.Max(0, Candidate.CountParameters(climb.Model) - from.ParameterCount);
        return Keep(Toward(climb, toReach - doubt), shape);
    }

    /// <summary>A continuum about one state's rates, given up once it cannot reach the best states.</summary>
    public Candidate Continuum(Candidate oneState, Candidate best, StateShape shape)
    {
        IEnumerable<Estimate> starts = ContinuumStarts.Of(StateStart.Of(oneState.Fit), best.Fit.Estimate);
        var model = new Model(new ContinuumKinetics(shape), instrument);
        Climb climb = sample is not null
            ? new(model, sample.Best(model.Kinetics, starts, workers, Math.Min(ContinuumSamplePasses, settings.MaxIterations)), workers)
            : Race.Best(model, starts, workers, settings.MaxIterations);
        double doubt = Candidate.RoughError * Candidate.CountParameters(climb.Model);
        return new(Toward(climb, best.RoughEvidence - doubt), shape, settings, workers);
    }

    /// <summary>The same continuum in molecules that each keep their place in it.</summary>
    public Candidate Frozen(Candidate continuum, double toReach)
    {
        StateShape shape = continuum.Shape with { Switches = Switches.None };
        var climb = new Climb(new(new ContinuumKinetics(shape), instrument), continuum.Fit.Estimate, workers);
        return new(Toward(climb, toReach), shape, settings, workers);
    }

    private Estimate[] Splits(Fit parent, StateShape shape)
    {
        var start = StateStart.Of(parent);
        var random = new SeededRandom(settings.Seed, shape.StateCount);
        IEnumerable<StateStart> drawn = Enumerable.Range(0, settings.Restarts).Select(_ => StateSplits.Random(start, random));
        return [.. StateSplits.Of(start).Concat(drawn).Select(split => split.For(shape))];
    }

    private Fit Toward(Climb climb, double evidence) =>
        Race.Toward(climb, evidence - Candidate.LogNumberings(climb.Model.Kinetics), ToleranceOf(climb.Model), settings.MaxIterations);

    private double ToleranceOf(Model model) => Math.Max(settings.Tolerance, RoughTolerance) * Candidate.Looseness(model);

    private Candidate Keep(Fit fit, StateShape shape)
    {
        tried.Add(new(fit, shape, settings, workers));
        return tried[^1];
    }
}
