using System.Management.Automation;
using VbDcmm.Checks;
using VbDcmm.Numerics;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Checks whether a fitted model reproduces its data.</summary>
/// <remarks>
/// <para>Simulates copies of the data from the fit, reads them exactly as the data are read, and compares: the signal's histogram
/// and autocorrelation, what the model leaves of the noise, the time on each level, each level's dwells, the correlation of
/// successive dwells, and the scatter between molecules. It gives a row for each check.</para>
/// <para>With much data every small misfit is significant. So a check fails only if PValue is under 0.01 and Measured also differs
/// from Expected by more than Tolerance. A failed check gives a warning with its Advice. Pipe the rows to Export-VbDcmmFigure to see the curves.</para>
/// <para>It takes any fit. An ensemble was checked when it was fitted, and gives those rows; pipe in its Fits to check each molecule.
/// A filtered trace is checked as a model with one state.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Measure-VbDcmmEvidence | Test-VbDcmmModel</code>
/// <para>Checks the fit of a trace with two states. Every check passes.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -Seed 1 | Invoke-HmmFilter | Test-VbDcmmModel | Where-Object -Not Passed | Format-List</code>
/// <para>Shows in full the checks that one state fails on the same trace.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Test, "VbDcmmModel")]
[OutputType(typeof(ModelCheck))]
public sealed class TestVbDcmmModelCommand : StageCmdlet
{
    /// <summary>The seed of the copies. The default is 1. A fit that holds its checks made them with its own seed.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = SeededRandom.DefaultSeed;

    private protected override void Accept(object input) =>
        Run(input, stages => stages.ModelChecks(input, Seed).Select(stages.Note).ToArray(), WriteAll);
}
