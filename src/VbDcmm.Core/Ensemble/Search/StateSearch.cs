using VbDcmm.Fitting;
using VbDcmm.Mechanisms;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Ensemble.Search;

/// <summary>Adds hidden states to a one-state fit with any instrument, one at a time, while the evidence rises.</summary>
internal sealed class StateSearch
{
    /// <summary>What an addition to a model must gain, in nats: odds of 20 to 1.</summary>
    public const double ClearLead = 3;

    /// <summary>What a further state must gain. A spare state can copy another in many ways, so it costs only a nat or two.</summary>
    public const double StateLead = 5;

    // With fewer molecules than this, their first frames cannot show that they start out of equilibrium.
    private const int FewestForFreeStart = 8;

    // A state that gains this many nats is there, however the rest of the model is refined.
    private const double FarAhead = 50;

    // A rough fit stops at gains of this many nats.
    private const double RoughTolerance = 0.2;

    private readonly EnsembleSettings settings;
    private readonly Workers workers;
    private readonly Action<string>? progress;
    private readonly List<Candidate> tried = [];
    private readonly List<Candidate> bestOfCount = [];
    private readonly HashSet<Candidate> varied = [];
    private readonly Sample? pilot;

    /// <param name="signal">The recordings, with their instrument.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="everyCount">Whether to go on to the most states allowed when the evidence has stopped rising.</param>
    public StateSearch(IEnsembleSignal signal, EnsembleSettings settings, Workers workers, Action<string>? progress = null, bool everyCount = false)
    {
        (this.settings, this.workers, this.progress, pilot) = (settings, workers, progress, signal.Sample);
        Fit oneState = signal.OneState;
        StateShape shape = ((StateKinetics)oneState.Model.Kinetics).Shape with { ExpectedSwitchRate = settings.SwitchPrior / settings.StayPrior };
        Homogeneous = Keep(oneState, shape);
        if (shape.LevelCount > 1 && MoleculeCount >= FewestForFreeStart)
        {
            Homogeneous = Prefer(Homogeneous, shape with { AtEquilibrium = false });
        }

        bestOfCount.Add(shape.LevelCount > 1 ? WithBestScatter(Homogeneous) : Homogeneous);
        Best = bestOfCount[0];
        for (int count = 2; count <= settings.MaxStateCount && shape.LevelCount > 1; count++)
        {
            progress?.Invoke(Invariant($"Fitting {count} states"));
            bestOfCount.Add(Grow(bestOfCount[^1]));
            Best = bestOfCount[Best.StateCount - 1] = WithScatterByState(Best, rival: bestOfCount[^1]);
            if (count <= settings.MinStateCount || bestOfCount[^1].Leads(Best, StateLead * (count - Best.StateCount)))
            {
                Best = bestOfCount[^1];
            }
            else if (!everyCount)
            {
                break;
            }
        }

        // Many states that were still gaining at the cap are a rough picture whatever their parts, and the parts would double the cost.
        bool cutShort = Best.StateCount > Math.Max(3, settings.MinStateCount) && Best.StateCount == settings.MaxStateCount;
        Best = bestOfCount[Best.StateCount - 1] = Best.StateCount > 1 && !cutShort ? WithBestParts(Best) : Best;
    }

    /// <summary>The best model with one set of rates for all molecules.</summary>
    public Candidate Homogeneous { get; }

    /// <summary>The best model among the allowed numbers of states.</summary>
    public Candidate Best { get; }

    /// <summary>The best model for each number of states, from 1.</summary>
    public IReadOnlyList<Candidate> BestOfCount => bestOfCount;

    /// <summary>Every model of states that was fitted to the end.</summary>
    public IReadOnlyList<Candidate> Tried => tried;

    public int MoleculeCount => Homogeneous.Fit.Model.RecordingCount;

    /// <summary>The same states in molecules that never leave their group.</summary>
    /// <param name="switching">A model with switches.</param>
    /// <param name="groups">Each state's group.</param>
    public Candidate WithoutSwitches(Candidate switching, int[] groups)
    {
        bool none = groups.Distinct().Count() == groups.Length;
        StateShape shape = none ? switching.Shape with { Switches = Switches.None } : switching.Shape with { Groups = groups };
        return Climb(switching, shape with { AtEquilibrium = false }, toReach: switching.RoughEvidence - ClearLead);
    }

    /// <summary>The best continuum of rates, with scatter between molecules if the best states have it.</summary>
    public Candidate Continuum()
    {
        progress?.Invoke("Fitting a continuum of rates");
        StateShape shape = Homogeneous.Shape with { RatesScatter = Best.Shape.RatesScatter };
        Candidate states = bestOfCount[Math.Min(Math.Max(Best.StateCount, 2), bestOfCount.Count) - 1];
        Model model = ContinuumOf(shape);
        IEnumerable<Estimate> starts = ContinuumStarts.Of(StateStart.Of(states.Fit));
        Climb climb = pilot is null
            ? Race.Best(model, starts, workers, settings.MaxIterations)
            : new(model, pilot.Best(model.Kinetics, starts, workers, settings.MaxIterations), workers);
        return new(Toward(climb, Best.RoughEvidence - (Candidate.RoughError * Candidate.CountParameters(climb.Model))), shape, settings, workers);
    }

    /// <summary>The same continuum in molecules that each keep their place in it.</summary>
    public Candidate Frozen(Candidate continuum)
    {
        StateShape shape = continuum.Shape with { Switches = Switches.None };
        var climb = new Climb(ContinuumOf(shape), continuum.Fit.Estimate, workers);
        return new(Toward(climb, continuum.RoughEvidence - ClearLead), shape, settings, workers);
    }

    private Model ContinuumOf(StateShape shape) => new(new ContinuumKinetics(shape), Homogeneous.Fit.Model.Instrument);

    private static bool IsFarAhead(Candidate grown, Candidate parent) => grown.RoughEvidence > parent.RoughEvidence + FarAhead;

    private Candidate Keep(Fit fit, StateShape shape)
    {
        tried.Add(new(fit, shape, settings, workers));
        return tried[^1];
    }

    private double ToleranceOf(Model model) => Math.Max(settings.Tolerance, RoughTolerance) * Candidate.Looseness(model);

    private Model ModelOf(StateShape shape) => new(new StateKinetics(shape), Homogeneous.Fit.Model.Instrument);

    /// <summary>A climb is given up once it cannot reach a rough evidence.</summary>
    private Fit Toward(Climb climb, double evidence) =>
        Race.Toward(climb, evidence - Candidate.LogNumberings(climb.Model.Kinetics), ToleranceOf(climb.Model), settings.MaxIterations);

    /// <summary>Fits another shape from a model's rates.</summary>
    private Candidate Climb(Candidate from, StateShape shape, double toReach)
    {
        Model model = ModelOf(shape);
        double doubt = Candidate.RoughError * Math.Max(0, Candidate.CountParameters(model) - from.ParameterCount);
        return Keep(Toward(new(model, StateStart.Of(from.Fit).For(shape), workers), toReach - doubt), shape);
    }

    /// <summary>The better of a model and one that differs in one part. That with more parameters must lead clearly.</summary>
    private Candidate Prefer(Candidate held, StateShape shape)
    {
        bool simpler = (held.Shape.RatesScatter && !shape.RatesScatter)
            || (held.Shape.Switches == Switches.ByLevel && shape.Switches == Switches.Shared);
        Candidate other = Climb(held, shape, held.RoughEvidence + (simpler ? -ClearLead : ClearLead));
        return (simpler ? !held.Leads(other, ClearLead) : other.Leads(held, ClearLead)) ? other : held;
    }

    private Candidate WithBestScatter(Candidate held) => settings.RateModel switch
    {
        _ when MoleculeCount < 2 => held,
        RateModel.Auto => Prefer(held, held.Shape with { RatesScatter = !held.Shape.RatesScatter, ScatterByState = false }),
        RateModel.PerTrace when !held.Shape.RatesScatter => Climb(held, held.Shape with { RatesScatter = true }, double.NegativeInfinity),
        _ => held,
    };

    /// <summary>Scatter that differs from state to state would pass for a further state, though with a small gain for each molecule.</summary>
    private Candidate WithScatterByState(Candidate held, Candidate rival) =>
        held.Shape is { RatesScatter: true, ScatterByState: false, StateCount: > 1 }
        && rival.RoughEvidence < held.RoughEvidence + (MoleculeCount / 2.0)
        && rival.Leads(held, StateLead)
            ? Prefer(held, held.Shape with { ScatterByState = true })
            : held;

    /// <summary>The best model with one state more.</summary>
    private Candidate Grow(Candidate parent)
    {
        Candidate? grown = pilot is null ? null : Split(parent, pilot);

        // A sample may be too small to show a state that all the data show.
        grown = grown is not null && IsFarAhead(grown, parent) ? grown : Split(parent, sample: null);
        if (parent.StateCount == 1 && parent != Homogeneous && settings.RateModel == RateModel.Auto)
        {
            // Scatter between molecules may stand in for the second state, and hide the way to it.
            Candidate plain = Split(Homogeneous, pilot);
            grown = grown.Leads(plain, ClearLead) ? grown : plain;
        }
        else if (grown.Shape.RatesScatter || IsPromising(grown, parent))
        {
            grown = WithBestScatter(grown);
        }

        // With more states the parts cost more to fit, so they wait for the last model unless they could decide.
        bool mayDecide = grown.StateCount == 2 || !IsFarAhead(grown, parent);
        return mayDecide && IsPromising(grown, parent) ? WithBestParts(grown) : grown;
    }

    /// <summary>Tries switches that depend on the level, and first nodes out of equilibrium, once for each model.</summary>
    private Candidate WithBestParts(Candidate held)
    {
        if (varied.Contains(held))
        {
            return held;
        }

        if (settings.Switching == SwitchingModel.Auto)
        {
            held = Prefer(held, held.Shape with { Switches = held.Shape.Switches == Switches.Shared ? Switches.ByLevel : Switches.Shared });
        }

        held = held.Shape.AtEquilibrium && MoleculeCount >= FewestForFreeStart ? Prefer(held, held.Shape with { AtEquilibrium = false }) : held;
        varied.Add(held);
        return held;
    }

    /// <summary>Whether a split has found anything, so that its variants are worth fitting.</summary>
    private bool IsPromising(Candidate grown, Candidate parent) => grown.StateCount <= settings.MinStateCount
        || grown.RoughEvidence + (Candidate.RoughError * (grown.ParameterCount - parent.ParameterCount)) > parent.RoughEvidence + ClearLead;

    private Candidate Split(Candidate parent, Sample? sample)
    {
        StateShape shape = parent.Shape with { StateCount = parent.StateCount + 1 };
        shape = settings.Switching switch
        {
            SwitchingModel.ByLevel => shape with { Switches = Switches.ByLevel },
            SwitchingModel.None => shape with { Switches = Switches.None, AtEquilibrium = false },
            _ => shape,
        };
        var start = StateStart.Of(parent.Fit);
        var random = new SeededRandom(settings.Seed, shape.StateCount);
        IEnumerable<StateStart> starts = StateSplits.Of(start).Concat(Enumerable.Range(0, settings.Restarts).Select(_ => StateSplits.Random(start, random)));
        IEnumerable<Estimate> estimates = starts.Select(split => split.For(shape));
        Model model = ModelOf(shape);
        Climb best = sample is null
            ? Race.Best(model, estimates, workers, settings.MaxIterations)
            : new(model, sample.Best(model.Kinetics, estimates, workers, settings.MaxIterations), workers);
        return Keep(best.Finish(ToleranceOf(model), settings.MaxIterations), shape);
    }
}
