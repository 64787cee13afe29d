using System.Management.Automation;
using VbDcmm.Numerics;
using VbDcmm.Paper.Gibbs;
using VbDcmm.PowerShell.Plumbing;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Gives a p-value for dynamic disorder in each trace, by comparing it with simulated traces that have none.</summary>
/// <remarks>
/// <para>Simulates level paths from the trace's own one-state model, with its length and its missing frames, and fits each with the
/// settings of the fit. PValue is the share whose EvidenceGain is at least the trace's. It can be small although StateCount is 1:
/// the evidence asks more of an extra state than a 5% test does.</para>
/// <para>A small PValue says that one state does not explain the level path. A missed level, blinking or drift can be the reason too,
/// so look at the trace. Of many traces with no disorder, one in twenty has a PValue under 0.05.</para>
/// </remarks>
/// <example>
/// <code>New-SyntheticTrace -Preset TwoState -FrameCount 4400 -Seed 1 | Test-DynamicDisorder</code>
/// <para>Tests a trace that has two states. No simulation matches it, so PValue is the least possible, 0.005.</para>
/// </example>
/// <example>
/// <code>New-SyntheticTrace -Preset Homogeneous -Count 3 -Seed 1 | Measure-VbDcmmEvidence -MaxStateCount 2 | Test-DynamicDisorder -Simulations 999</code>
/// <para>Tests three traces that have one state, with p-values down to 0.001.</para>
/// </example>
[Cmdlet(VerbsDiagnostic.Test, "DynamicDisorder")]
[OutputType(typeof(DisorderTest))]
public sealed class TestDynamicDisorderCommand : StageCmdlet
{
    /// <summary>
    /// The most traces to simulate for each; the default is 199. The least PValue is 1 / (Simulations + 1).
    /// Simulation stops early once PValue is plainly above 0.1.
    /// </summary>
    [Parameter]
    [ValidateRange(1, 100_000_000)]
    [Number]
    public int Simulations { get; set; } = DisorderTest.DefaultSimulations;

    /// <summary>The seed of the simulations. The default is 1.</summary>
    [Parameter]
    [Number]
    public int Seed { get; set; } = SeededRandom.DefaultSeed;

    private protected override void Begin()
    {
        if (Simulations < 20)
        {
            WriteWarning("With fewer than 20 simulations, PValue cannot be under 0.05. Raise -Simulations.");
        }
    }

    private protected override void Accept(object input) => Run(
        input, stages => stages.Fits(input).Select(fit => stages.Note(DisorderTest.Run(fit, Simulations, Seed, Cancellation))).ToArray(), WriteAll);
}
