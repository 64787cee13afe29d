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

    // A rough fit stops at gains of this many nats.
    private const double RoughTolerance = 0.2;

    private readonly EnsembleSettings settings;
    private readonly Workers workers;
    private readonly Action<string>? progress;
    private readonly List<Candidate> tried = [];
    private readonly List<Candidate> bestOfCount = [];

    /// <param name="oneState">Of <see cref="StateKinetics"/>, at equilibrium and with shared rates.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="everyCount">Whether to go on to the most states allowed when the evidence has stopped rising.</param>
    public StateSearch(Fit oneState, EnsembleSettings settings, Workers workers, Action<string>? progress = null, bool everyCount = false)
    {
        (this.settings, this.workers, this.progress) = (settings, workers, progress);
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
            if (count <= settings.MinStateCount || bestOfCount[^1].Leads(Best, StateLead * (count - Best.StateCount)))
            {
                Best = bestOfCount[^1];
            }
            else if (!everyCount)
            {
                break;
            }
        }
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
        Climb climb = Race.Best(ContinuumOf(shape), ContinuumStarts.Of(StateStart.Of(states.Fit)), workers, settings.MaxIterations);
        return new(Toward(climb, Best.RoughEvidence - (Candidate.RoughError * climb.Model.KineticCount)), shape, settings, workers);
    }

    /// <summary>The same continuum in molecules that each keep their place in it.</summary>
    public Candidate Frozen(Candidate continuum)
    {
        StateShape shape = continuum.Shape with { Switches = Switches.None };
        var climb = new Climb(ContinuumOf(shape), continuum.Fit.Estimate, workers);
        return new(Toward(climb, continuum.RoughEvidence - ClearLead), shape, settings, workers);
    }

    private Model ContinuumOf(StateShape shape) => new(new ContinuumKinetics(shape), Homogeneous.Fit.Model.Instrument);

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
        double doubt = Candidate.RoughError * Math.Max(0, model.KineticCount - from.ParameterCount);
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
        RateModel.Auto => Prefer(held, held.Shape with { RatesScatter = !held.Shape.RatesScatter }),
        RateModel.PerTrace when !held.Shape.RatesScatter => Climb(held, held.Shape with { RatesScatter = true }, double.NegativeInfinity),
        _ => held,
    };

    /// <summary>The best model with one state more.</summary>
    private Candidate Grow(Candidate parent)
    {
        Candidate grown = Split(parent);
        if (parent.StateCount == 1 && parent != Homogeneous && settings.RateModel == RateModel.Auto)
        {
            // Scatter between molecules may stand in for the second state, and hide the way to it.
            Candidate plain = Split(Homogeneous);
            grown = grown.Leads(plain, ClearLead) ? grown : plain;
        }
        else if (grown.Shape.RatesScatter || IsPromising(grown, parent))
        {
            grown = WithBestScatter(grown);
        }

        if (settings.Switching == SwitchingModel.Auto && IsPromising(grown, parent))
        {
            grown = Prefer(grown, grown.Shape with { Switches = grown.Shape.Switches == Switches.Shared ? Switches.ByLevel : Switches.Shared });
        }

        bool mayStartFreely = grown.Shape.AtEquilibrium && MoleculeCount >= FewestForFreeStart && IsPromising(grown, parent);
        return mayStartFreely ? Prefer(grown, grown.Shape with { AtEquilibrium = false }) : grown;
    }

    /// <summary>Whether a split has found anything, so that its variants are worth fitting.</summary>
    private bool IsPromising(Candidate grown, Candidate parent) => grown.StateCount <= settings.MinStateCount
        || grown.RoughEvidence + (Candidate.RoughError * (grown.ParameterCount - parent.ParameterCount)) > parent.RoughEvidence + ClearLead;

    private Candidate Split(Candidate parent)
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
        Climb best = Race.Best(ModelOf(shape), starts.Select(split => split.For(shape)), workers, settings.MaxIterations);
        return Keep(best.Finish(ToleranceOf(best.Model), settings.MaxIterations), shape);
    }
}
