using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Numerics;
using VbDcmm.Paper.Evidence;
using VbDcmm.Paper.Gibbs;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Results;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gets the rate constants of fitted traces, with 95% intervals.</summary>
/// <remarks>
/// <para>Gives one row for each transition between levels in each hidden state, then one for each switch between states.
/// States and levels that a trace does not visit have no rows.</para>
/// <para>Rate is the continuous-time constant: the one to report. It allows for dwells that are too brief to be seen.
/// ApparentRate is the chance per frame (Probability) over the frame time, as in the paper; it is too low when dwells last only
/// a few frames. Where the frames are too slow for any rate to explain them, Rate is NaN, with a warning.</para>
/// <para>Lower and Upper bound Rate, and are the interval to quote. Of a step that is not seen, or is too fast to be timed, only one limit is known:
/// see IsUpperLimit and IsLowerLimit. Rates are per second, or per frame if the trace has no frame time: see Unit.</para>
/// <para>An ensemble gives the rates of the states that last. Their intervals allow for the differences between molecules. -Overall gives the
/// rates of all molecules together, and -SubState those of the whole model. Pipe in its Fits for each trace's own rates.
/// A scheme's fit gives a row for each step under each condition, with the names of its nodes in From and To.</para>
/// <para>For one trace, -Interval Gibbs also allows for doubt about which state each frame is in. RHat and EffectiveSamples then tell whether
/// the sampler has settled, and a warning says if it has not.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Get-KineticRate</code>
/// <para>Filters and fits a simulated trace with the defaults, and shows its rates.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Count 5 | Get-KineticRate | Where-Object Kind -eq Transition | Export-Csv rates.csv</code>
/// <para>Saves the transition rates of five traces as a table.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Get-KineticRate -Interval Gibbs</code>
/// <para>Gives the same rates with limits from the full posterior, which are wider.</para>
/// </example>
[Cmdlet(VerbsCommon.Get, "KineticRate")]
[OutputType(typeof(KineticRate), typeof(SchemeRate))]
public sealed class GetKineticRateCommand : StageCmdlet
{
    /// <summary>For an ensemble: its overall rates alone, which need no states.</summary>
    [Parameter]
    public SwitchParameter Overall { get; set; }

    /// <summary>For an ensemble: the rates of the whole model, with each brief sub-state on its own.</summary>
    [Parameter]
    public SwitchParameter SubState { get; set; }

    /// <summary>By default, the interval to quote. Bootstrap resamples an ensemble's molecules. Gibbs samples the states of one trace.</summary>
    [Parameter]
    public IntervalMethod Interval { get; set; }

    /// <summary>The resamples for -Interval Bootstrap, or the samples for Gibbs, shared among four chains. The default is 4,000.</summary>
    [Parameter]
    [ValidateRange(40, 200_000)]
    [Number]
    public int Samples { get; set; } = GibbsRates.DefaultSamples;

    /// <summary>The seed for -Interval Gibbs or Bootstrap. The default is 1.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = SeededRandom.DefaultSeed;

    private RateTable Table => Overall ? RateTable.Overall : SubState ? RateTable.SubStates : RateTable.States;

    private protected override void Begin()
    {
        Setting.Require(!(Overall && SubState), nameof(Overall), "either it or -SubState");
        if (Interval is not (IntervalMethod.Gibbs or IntervalMethod.Bootstrap) && (IsBound(nameof(Samples)) || IsBound(nameof(Seed))))
        {
            WriteWarning("-Samples and -Seed have no effect without -Interval Gibbs or Bootstrap.");
        }
    }

    private protected override void Accept(object input)
    {
        if (Table != RateTable.States && input is not EnsembleFit)
        {
            string cause = $"-{(Overall ? nameof(Overall) : nameof(SubState))} applies only to an ensemble.";
            Report(new VbDcmmException("WrongInput", Stages.NameOf(input), cause, "Pipe it through Measure-VbDcmmEnsemble first."), Stages.NameOf(input));
            return;
        }

        if (input is SchemeFit scheme)
        {
            Run(input, _ => Rates(scheme), WriteAll);
            return;
        }

        if (input is EnsembleFit { Fits.Count: 0 } withoutFrames)
        {
            Run(input, stages => Rates(stages, withoutFrames), WriteAll);
            return;
        }

        RunRows(input, stages => input is EnsembleFit ensemble
            ? [(ensemble.Fits[0].Filtered.Trace, Rates(stages, ensemble))]
            : stages.Fits(input).Select(fit => (fit.Filtered.Trace, Rates(stages, fit))));
    }

    private SchemeRate[] Rates(SchemeFit fit) => Interval == IntervalMethod.Gibbs
        ? throw GibbsRates.NeedsLevelPath(fit.Name)
        : SchemeRates.Of(fit, Interval == IntervalMethod.Bootstrap ? new(Samples, Seed, Cancellation) : null);

    private IEnumerable<KineticRate> Rates(Stages stages, EnsembleFit fit) => Interval switch
    {
        IntervalMethod.Gibbs => throw GibbsRates.NeedsLevelPath(fit.Name),
        IntervalMethod.Bootstrap => stages.Note(EnsembleRates.Of(fit, Table, new(Samples, Seed, Cancellation))).Rows,
        _ => stages.Note(EnsembleRates.Of(fit, Table)).Rows,
    };

    private IEnumerable<KineticRate> Rates(Stages stages, DcmmFit fit) => Interval switch
    {
        IntervalMethod.Gibbs => stages.Note(new GibbsRates(fit, Samples, Seed, Cancellation)).Rows,
        IntervalMethod.Bootstrap => throw Bootstrap.NeedsMolecules(fit.Name, moleculeCount: 1),
        _ => stages.Note(FitRates.Of(fit)).Rows,
    };
}
