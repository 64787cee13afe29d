using VbDcmm.Kinetics;
using VbDcmm.Results;
using static System.FormattableString;

namespace VbDcmm.Search.States;

/// <summary>The outcome of a <see cref="StateSearch"/>.</summary>
/// <param name="Rungs">The best model with one state, and with each further state or sub-state that was tried.</param>
/// <param name="Best">The one that the evidence and the settings choose.</param>
internal sealed record StateLadder(StateModel[] Rungs, StateModel Best)
{
    /// <summary>Whether one more lasting state than the settings allow would have been chosen.</summary>
    public bool IsCapped => HasMore && OddMolecules is [];

    /// <summary>The few recordings that alone would have added a state.</summary>
    public int[] OddMolecules => HasMore ? Rungs[^1].OddMolecules(Best) : [];

    private bool HasMore => Rungs[^1].StateCount > Best.StateCount && StateSearch.Gains(Rungs[^1], Best);
}

/// <summary>Adds hidden states to a one-state fit with any instrument, one at a time, while the evidence rises.</summary>
/// <param name="fitter">Has the instrument and the settings.</param>
/// <param name="progress">Is told what is being fitted.</param>
internal sealed class StateSearch(ModelFitter fitter, Action<string>? progress = null)
{
    /// <summary>What an addition to a model must gain, in nats: odds of 20 to 1.</summary>
    public const double ClearLead = 3;

    /// <summary>What a further state must gain. A spare state can copy another in many ways, so it costs only a nat or two.</summary>
    public const double StateLead = 5;

    /// <summary>The search ends once a model has this many sub-states beyond its lasting states.</summary>
    public const int MostBriefStates = 2;

    /// <summary>The same for a channel, which may have five shut times in one mode.</summary>
    public const int MostResolvedStates = 4;

    // With fewer molecules than this, their first frames cannot show that they start out of equilibrium.
    private const int FewestForFreeStart = 8;

    private EnsembleSettings Settings => fitter.Settings;

    private bool MayStartFreely => fitter.Instrument.MayStartFreely && fitter.MoleculeCount >= FewestForFreeStart;

    /// <summary>
    /// Whether a model with one state more is the better. Measured data give ever more states as they grow, so a third or later state
    /// that lasts must also gain in half of them.
    /// </summary>
    public static bool Gains(StateModel larger, StateModel smaller)
    {
        double half = (larger.Fit.RecordingTerms.Sum() - smaller.Fit.RecordingTerms.Sum()) / 2;
        return larger.Leads(smaller, StateLead + (larger.StateCount > Math.Max(2, smaller.StateCount) ? Math.Max(0, half) : 0));
    }

    /// <summary>The best model with one state and one set of rates for all molecules.</summary>
    public StateModel Homogeneous()
    {
        StateModel model = fitter.OneState();
        return model.Shape.LevelCount > 1 && MayStartFreely ? Prefer(model, model.Shape with { AtEquilibrium = false }) : model;
    }

    /// <param name="homogeneous">Where it starts.</param>
    /// <param name="mostScatter">The bound on the scatter between molecules in one state.</param>
    public StateLadder Run(StateModel homogeneous, double mostScatter = LastingStates.MostScatter)
    {
        StateModel shared = homogeneous with { Shape = homogeneous.Shape with { MostScatter = mostScatter } };
        bool hasRates = shared.Shape.LevelCount > 1;

        // One state was asked for, so no scatter can be told from states.
        StateShape scattered = shared.Shape with { MostScatter = Settings.MaxStateCount == 1 ? double.PositiveInfinity : mostScatter };
        StateModel best = hasRates ? WithBestScatter(shared, scattered) : shared;
        int mostBrief = fitter.ResolvesSubStates ? MostResolvedStates : MostBriefStates;
        best = Settings.RateModel == RateModel.Auto && best.OddMolecules(shared) is not [] ? shared : best;
        List<StateModel> rungs = [best];
        while (hasRates && Settings.MaxStateCount > 1 && best.SubStateCount - best.StateCount < mostBrief)
        {
            rungs.Add(Grow(best, shared));
            bool isWanted = best.StateCount < Settings.MinStateCount || (Gains(rungs[^1], best) && rungs[^1].OddMolecules(best) is []);
            if (!isWanted || rungs[^1].StateCount > Settings.MaxStateCount)
            {
                break;
            }

            best = rungs[^1];
        }

        // Where sub-states shape the dwells, the parts would only share that work.
        bool needsParts = best.SubStateCount > 2 && best.SubStateCount == best.StateCount;
        best = rungs[best.SubStateCount - 1] = needsParts ? WithBestParts(best) : best;
        return new([.. rungs], best);
    }

    /// <summary>The best model with one state more.</summary>
    /// <param name="parent">The best with one fewer.</param>
    /// <param name="homogeneous">One state with shared rates.</param>
    public StateModel Grow(StateModel parent, StateModel homogeneous)
    {
        progress?.Invoke(Invariant($"Fitting {parent.SubStateCount + 1} states"));
        if (parent.SubStateCount > 1)
        {
            // The parts of two states may have stood in for a third, so it is sought without them, and must beat them.
            return fitter.Split(parent, parent.Shape with { ScatterByState = false, Switches = Switches.Shared });
        }

        // Scatter between molecules may stand in for the second state, and hide the way to it.
        StateModel one = Settings.RateModel == RateModel.PerTrace ? parent : homogeneous;
        return WithBestParts(fitter.Split(one, one.Shape));
    }

    /// <summary>Tries each further part of a model, one after another.</summary>
    private StateModel WithBestParts(StateModel held)
    {
        held = WithBestScatter(held, held.Shape);
        held = held.Shape.RatesScatter ? Prefer(held, held.Shape with { ScatterByState = true }) : held;
        held = Settings.Switching == SwitchingModel.Auto ? Prefer(held, held.Shape with { Switches = Switches.ByLevel }) : held;
        return held.Shape.AtEquilibrium && MayStartFreely ? Prefer(held, held.Shape with { AtEquilibrium = false }) : held;
    }

    private StateModel WithBestScatter(StateModel held, StateShape shape) => Settings.RateModel switch
    {
        _ when fitter.MoleculeCount < 2 => held,
        RateModel.Auto => Prefer(held, shape with { RatesScatter = !shape.RatesScatter }, isSimpler: shape.RatesScatter),
        RateModel.PerTrace when !shape.RatesScatter => fitter.Reshape(held, shape with { RatesScatter = true }),
        _ => held,
    };

    /// <summary>The better of a model and one that differs in one part. That with more parameters must lead clearly.</summary>
    private StateModel Prefer(StateModel held, StateShape shape, bool isSimpler = false)
    {
        double margin = isSimpler ? -ClearLead : ClearLead;
        StateModel other = fitter.Reshape(held, shape, toReach: held.Evidence + margin);
        return other.Leads(held, margin) && other.StateCount <= Math.Max(held.StateCount, Settings.MaxStateCount) ? other : held;
    }
}
