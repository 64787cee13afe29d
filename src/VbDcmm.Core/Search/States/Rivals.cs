using VbDcmm.Kinetics;
using VbDcmm.Results;

namespace VbDcmm.Search.States;

/// <summary>The best model of states, once it has been set against its rivals: no switching, wide scatter, and a continuum of rates.</summary>
/// <param name="Homogeneous">One state, with rates that all molecules share.</param>
/// <param name="Ladder">The search that it came from.</param>
/// <param name="Chosen">The model of states that is reported.</param>
/// <param name="Verdict">What the leading model says of the molecules.</param>
internal sealed record Rivals(StateModel Homogeneous, StateLadder Ladder, StateModel Chosen, DisorderVerdict Verdict)
{
    private const double Lead = StateSearch.ClearLead;

    /// <summary>One state in molecules that may scatter without bound; null where they do not differ.</summary>
    public StateModel? Wide { get; private init; }

    /// <summary>Null where no states were looked for, or where it leads only by a few odd molecules.</summary>
    public StateModel? Continuum { get; private init; }

    public bool ContinuumLeads => Continuum?.Leads(Chosen, Lead) ?? false;

    /// <summary>Whether the states are there only because the settings asked for so many.</summary>
    public bool IsForced => Chosen.StateCount > 1
        && (!Ladder.Best.Leads(Ladder.Rungs[0], StateSearch.StateLead) || LastingStates.Of(Ladder.Best.Fit).Max() == 0);

    /// <summary>The time in which the continuum's rates forget where they were.</summary>
    public double? ContinuumTime => Continuum is null ? null : Math.Exp(Continuum.Fit.Estimate[ContinuumKinetics.TimeName]);

    /// <summary>The standard deviation of ln(rate) in the continuum: the root mean square over the transitions.</summary>
    public double? ContinuumSpread => Continuum is null ? null : Math.Sqrt(StateKinetics.Pairs(Continuum.Shape.LevelCount)
        .Average(pair => Math.Pow(Continuum.Fit.Estimate[ContinuumKinetics.SlopeName(pair.From, pair.To)], 2)));

    public static Rivals Of(ModelFitter fitter, Action<string>? progress)
    {
        var search = new StateSearch(fitter, progress);
        StateModel homogeneous = search.Homogeneous();
        Rivals rivals = AgainstStill(fitter, homogeneous, search.Run(homogeneous));
        StateModel one = rivals.Ladder.Rungs[0];
        StateModel wide = one.ScatterIsBound ? fitter.Reshape(one, one.Shape with { MostScatter = double.PositiveInfinity }) : one;

        // States that only share out a wide scatter are no states.
        bool mayBeScatter = rivals.Verdict == DisorderVerdict.Static || !rivals.Chosen.Leads(wide, StateSearch.StateLead);
        if (wide != one && mayBeScatter && AgainstStill(fitter, homogeneous, search.Run(homogeneous, double.PositiveInfinity)) is var unbound
            && unbound.Chosen.StateCount < Math.Max(2, rivals.Chosen.StateCount) && !rivals.Chosen.Leads(unbound.Chosen, StateSearch.StateLead))
        {
            rivals = unbound;
        }

        rivals = rivals with { Wide = wide.Shape.RatesScatter ? wide : null };
        if (homogeneous.Shape.LevelCount == 1 || fitter.Settings.MaxStateCount == 1)
        {
            return rivals;
        }

        progress?.Invoke("Fitting a continuum of rates");
        return rivals.AgainstContinuum(fitter);
    }

    /// <summary>Molecules switch only if that clearly beats the same states with no switching, however widely they scatter.</summary>
    private static Rivals AgainstStill(ModelFitter fitter, StateModel homogeneous, StateLadder ladder)
    {
        StateModel best = ladder.Best;
        if (best.StateCount == 1)
        {
            bool differ = best.Shape.RatesScatter && best.Leads(homogeneous, Lead);
            DisorderVerdict alike = best.SubStateCount > 1 ? DisorderVerdict.Flicker : DisorderVerdict.NoDisorder;
            return new(homogeneous, ladder, best, differ ? DisorderVerdict.Static : alike);
        }

        if (fitter.MoleculeCount == 1 || best.Shape.Switches == Switches.None)
        {
            return new(homogeneous, ladder, best, fitter.MoleculeCount == 1 ? DisorderVerdict.Dynamic : DisorderVerdict.Static);
        }

        StateShape shape = best.Shape with { MostScatter = double.PositiveInfinity, AtEquilibrium = false };
        shape = best.StateCount == best.SubStateCount ? shape with { Switches = Switches.None } : shape with { Groups = best.Groups };
        StateModel still = fitter.Reshape(best, shape, toReach: best.Evidence - Lead);
        bool switches = best.Leads(still, Lead)
            || (best.ScatterIsBound && fitter.Reshape(best, best.Shape with { MostScatter = shape.MostScatter }).Leads(still, Lead));
        return switches
            ? new(homogeneous, ladder, best, DisorderVerdict.Dynamic)
            : new(homogeneous, ladder, still with { Groups = best.Groups }, DisorderVerdict.Static);
    }

    private Rivals AgainstContinuum(ModelFitter fitter)
    {
        StateModel continuum = fitter.Continuum(Ladder.Rungs[0], Chosen);

        // As for a state, its lead may not rest on a few odd molecules.
        Rivals rivals = this with { Continuum = continuum.Leads(Chosen, Lead) && continuum.OddMolecules(Chosen) is not [] ? null : continuum };
        if (!rivals.ContinuumLeads)
        {
            return rivals;
        }

        bool frozen = fitter.MoleculeCount > 1 && !continuum.Leads(fitter.Frozen(continuum), Lead);

        // As for a state, its time must outlast the dwells and tell the rates. Two draws of them differ by the squared spread in nats a dwell.
        double? dwells = rivals.ContinuumTime / LastingStates.TypicalDwell(continuum.Fit);
        bool lasts = dwells >= LastingStates.LeastDwells && dwells * rivals.ContinuumSpread * rivals.ContinuumSpread >= LastingStates.LeastEvidence;
        DisorderVerdict brief = continuum.Shape.RatesScatter ? DisorderVerdict.Static : DisorderVerdict.Flicker;
        return rivals with { Verdict = frozen ? DisorderVerdict.Static : lasts ? DisorderVerdict.Dynamic : brief };
    }
}
