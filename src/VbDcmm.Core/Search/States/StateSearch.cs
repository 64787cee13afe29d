using VbDcmm.Kinetics;
using VbDcmm.Numerics;
using static System.FormattableString;

namespace VbDcmm.Search.States;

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

    // Scatter that gains fewer nats than this for each molecule may only be making up for states that are badly placed.
    private const double WeakScatter = 2;

    private readonly EnsembleSettings settings;
    private readonly ModelFitter fitter;
    private readonly List<Candidate> bestOfCount = [];
    private readonly HashSet<Candidate> varied = [];

    /// <param name="signal">The recordings, with their instrument.</param>
    /// <param name="settings">Which models are allowed.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="progress">Is told what is being fitted.</param>
    /// <param name="everyCount">Whether to go on to the most states allowed when the evidence has stopped rising.</param>
    public StateSearch(IEnsembleSignal signal, EnsembleSettings settings, Workers workers, Action<string>? progress = null, bool everyCount = false)
    {
        (this.settings, fitter) = (settings, new(signal, settings, workers));
        Homogeneous = fitter.OneState();
        StateShape shape = Homogeneous.Shape;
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
            if (Best.Shape.ScatterByState && bestOfCount[^1].Shape is { RatesScatter: true, ScatterByState: false } rival)
            {
                bestOfCount[^1] = Prefer(bestOfCount[^1], rival with { ScatterByState = true });
            }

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

    public IReadOnlyList<Candidate> Tried => fitter.Tried;

    public int MoleculeCount => fitter.MoleculeCount;

    /// <summary>The same states in molecules that never leave their group.</summary>
    /// <param name="switching">A model with switches.</param>
    /// <param name="groups">Each state's group.</param>
    public Candidate WithoutSwitches(Candidate switching, int[] groups)
    {
        bool none = groups.Distinct().Count() == groups.Length;
        StateShape shape = none ? switching.Shape with { Switches = Switches.None } : switching.Shape with { Groups = groups };
        return fitter.Reshape(switching, shape with { AtEquilibrium = false }, toReach: switching.RoughEvidence - ClearLead);
    }

    /// <summary>The best continuum of rates, with scatter between molecules if the best states have it.</summary>
    public Candidate Continuum() => fitter.Continuum(bestOfCount[0], Best, Homogeneous.Shape with { RatesScatter = Best.Shape.RatesScatter });

    public Candidate Frozen(Candidate continuum) => fitter.Frozen(continuum, toReach: continuum.RoughEvidence - ClearLead);

    private static StateShape WithSharedRates(StateShape shape) => shape with { RatesScatter = false, ScatterByState = false };

    private static bool IsFarAhead(Candidate grown, Candidate parent) => grown.RoughEvidence > parent.RoughEvidence + FarAhead;

    private static Candidate Higher(Candidate held, Candidate? other) => other?.RoughEvidence > held.RoughEvidence ? other : held;

    /// <summary>The better of a model and one that differs in one part. That with more parameters must lead clearly.</summary>
    private Candidate Prefer(Candidate held, StateShape shape)
    {
        bool simpler = held.Shape.Switches == Switches.ByLevel && shape.Switches == Switches.Shared;
        Candidate other = fitter.Reshape(held, shape, held.RoughEvidence + (simpler ? -ClearLead : ClearLead));
        return (simpler ? !held.Leads(other, ClearLead) : other.Leads(held, ClearLead)) ? other : held;
    }

    private Candidate WithBestScatter(Candidate held) => settings.RateModel switch
    {
        _ when MoleculeCount < 2 => held,
        RateModel.Auto when held.Shape.RatesScatter =>
            Either(held, fitter.Reshape(held, WithSharedRates(held.Shape), toReach: held.RoughEvidence - (WeakScatter * MoleculeCount))),
        RateModel.Auto => Prefer(held, held.Shape with { RatesScatter = true }),
        RateModel.PerTrace when !held.Shape.RatesScatter => fitter.Reshape(held, held.Shape with { RatesScatter = true }, double.NegativeInfinity),
        _ => held,
    };

    /// <summary>
    /// The better of the same states with and without scatter. A molecule's own rates can hold it in the wrong state, so if shared
    /// rates come near, the scatter is also fitted afresh from them.
    /// </summary>
    private Candidate Either(Candidate scattered, Candidate shared)
    {
        if (shared.RoughEvidence > scattered.RoughEvidence - (WeakScatter * MoleculeCount))
        {
            scattered = Higher(scattered, fitter.Reshape(shared, scattered.Shape, toReach: scattered.RoughEvidence));
        }

        return scattered.Leads(shared, ClearLead) ? scattered : shared;
    }

    /// <summary>
    /// Scatter that differs from state to state would pass for a further state, with a gain that grows with the traces' length.
    /// Two states show it, and larger models inherit it. They try it afresh only against a rival that gains little for each molecule.
    /// </summary>
    private Candidate WithScatterByState(Candidate held, Candidate rival) =>
        held.Shape is { RatesScatter: true, ScatterByState: false, StateCount: > 1 }
        && (held.StateCount == 2 || rival.RoughEvidence < held.RoughEvidence + (MoleculeCount / 2.0))
        && rival.Leads(held, StateLead)
            ? Prefer(held, held.Shape with { ScatterByState = true })
            : held;

    /// <summary>The best model with one state more.</summary>
    private Candidate Grow(Candidate parent)
    {
        // A sample may be too small to show a state that all the data show. After one faint state, it is not worth a try.
        bool lastWasClear = parent.StateCount == 1 || IsFarAhead(parent, bestOfCount[parent.StateCount - 2]);
        Candidate? grown = fitter.HasSample && lastWasClear ? fitter.Split(parent, raceOnSample: true) : null;
        if (grown is null || !IsFarAhead(grown, parent))
        {
            grown = Higher(fitter.Split(parent, raceOnSample: false), grown);
        }

        if (parent.StateCount == 1 && parent != Homogeneous && settings.RateModel == RateModel.Auto)
        {
            // Scatter between molecules may stand in for the second state, and hide the way to it.
            grown = Either(grown, fitter.Split(Homogeneous, raceOnSample: true));
        }
        else if (grown.Shape.RatesScatter || IsPromising(grown, parent))
        {
            bool mayHide = parent.Shape.RatesScatter && settings.RateModel == RateModel.Auto && !IsFarAhead(grown, parent);
            grown = WithBestScatter(mayHide ? OrFromSharedRates(grown, parent) : grown);
        }

        // With more states the parts cost more to fit, so they wait for the last model unless they could decide.
        bool mayDecide = grown.StateCount == 2 || !IsFarAhead(grown, parent);
        return mayDecide && IsPromising(grown, parent) ? WithBestParts(grown) : grown;
    }

    /// <summary>Each molecule's own rates may already stand in for the next state. So that is also sought without them.</summary>
    private Candidate OrFromSharedRates(Candidate grown, Candidate parent)
    {
        Candidate shared = fitter.Reshape(parent, WithSharedRates(parent.Shape), toReach: double.NegativeInfinity);
        Candidate split = fitter.Split(shared, raceOnSample: false);
        return Higher(grown, fitter.Reshape(split, grown.Shape, toReach: grown.RoughEvidence));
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
}
