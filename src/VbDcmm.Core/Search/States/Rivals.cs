using VbDcmm.Fitting;
using VbDcmm.Kinetics;

namespace VbDcmm.Search.States;

/// <summary>Sets the best model of states against its rivals: the same states with no switching, and a continuum of rates.</summary>
internal sealed class Rivals
{
    private const double Lead = StateSearch.ClearLead;

    public Rivals(StateSearch search)
    {
        // At its top, since the rates decide which states are sub-states.
        Chosen = search.Best.Refine();
        Groups = [0];
        if (Chosen.Shape.LevelCount == 1)
        {
            return;
        }

        bool molecules = search.MoleculeCount > 1;
        var rates = StateStart.Of(Chosen.Fit);
        Groups = FastStates.Groups(rates, Chosen.Shape.Resolution);
        int measured = MeasuredStates.Of(rates, Chosen.Shape.FastestMeasured).Select(state => Groups[state]).Distinct().Count();
        Finding states = Chosen.Shape.RatesScatter ? Finding.MoleculesDiffer : Finding.None;
        if (Groups.Distinct().Count() > 1)
        {
            Candidate still = molecules && Chosen.Shape.Switches != Switches.None ? search.WithoutSwitches(Chosen, Groups) : Chosen;
            bool switches = !molecules || (still != Chosen && Chosen.Leads(still, Lead));
            Chosen = switches ? Chosen : still;
            states = switches ? Finding.SlowSwitching : Finding.MoleculesDiffer;
        }

        Finding = states == Finding.None && Chosen.StateCount > 1 ? Finding.FastSwitching : states;
        Continuum = search.Continuum();
        ContinuumLeads = Continuum.Leads(Chosen, Lead);
        if (ContinuumLeads)
        {
            bool frozen = molecules && !Continuum.Leads(search.Frozen(Continuum), Lead);
            Finding = frozen ? Finding.MoleculesDiffer : ContinuumTime * ContinuumJumpRate() < 1 ? Finding.FastSwitching : Finding.SlowSwitching;
        }

        // Settings may have forced states or scatter that the data do not call for.
        Finding = (ContinuumLeads ? Continuum : Chosen).Leads(search.Homogeneous, Lead) ? Finding : Finding.None;
        RestsOnUnmeasuredState = !ContinuumLeads && measured < 2 && measured < Groups.Distinct().Count();
        IsForced = Chosen.StateCount > 1 && !search.Best.Leads(search.BestOfCount[0], StateSearch.StateLead);
    }

    /// <summary>The model of states that is reported.</summary>
    public Candidate Chosen { get; }

    /// <summary>For each of its states, the first of those that it exchanges quickly with.</summary>
    public int[] Groups { get; }

    /// <summary>Null with one level.</summary>
    public Candidate? Continuum { get; }

    public bool ContinuumLeads { get; }

    /// <summary>What the leading model says of the molecules.</summary>
    public Finding Finding { get; }

    /// <summary>Whether the states are there only because the settings asked for so many.</summary>
    public bool IsForced { get; }

    /// <summary>Whether there would be one slow state, but for states that jump too fast to be told from a level.</summary>
    public bool RestsOnUnmeasuredState { get; }

    /// <summary>The time in which the continuum's rates forget where they were.</summary>
    public double? ContinuumTime => Continuum is null ? null : Math.Exp(Continuum.Fit.Estimate[ContinuumKinetics.TimeName]);

    /// <summary>The standard deviation of ln(rate) in the continuum: the root mean square over the transitions.</summary>
    public double? ContinuumSpread => Continuum is null ? null : Math.Sqrt(StateKinetics.Pairs(Continuum.Shape.LevelCount)
        .Average(pair => Math.Pow(Continuum.Fit.Estimate[ContinuumKinetics.SlopeName(pair.From, pair.To)], 2)));

    private double ContinuumJumpRate()
    {
        int n = Continuum!.Shape.LevelCount;
        double Rate(int from, int to) => from == to ? 0 : Math.Exp(Continuum.Fit.Estimate[ContinuumKinetics.CentreName(from, to)]);
        return FastStates.JumpRate([.. Enumerable.Range(0, n * n).Select(cell => Rate(cell / n, cell % n))], n);
    }
}
