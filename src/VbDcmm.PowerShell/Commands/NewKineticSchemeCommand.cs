using System.Collections;
using System.Management.Automation;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.PowerShell.Plumbing;
using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.PowerShell.Commands;

/// <summary>Describes a mechanism: its nodes, the level that each shows, and the rates between them.</summary>
/// <remarks>
/// <para>Write each step as 'FROM &gt; TO : RATE'. A rate is a product of numbers, parameters, variables and exp(parameter * variable);
/// / and ^ may be used too. Steps that use one parameter are tied. Without a rate, a step has a parameter of its own, k_FROM_TO.
/// 'A &lt;&gt; B' gives both ways, 'A &lt;&gt; B : forward, back' their rates, and 'A &lt;&gt; B &lt;&gt; C' a chain.
/// A step is read as text, and never run.</para>
/// <para>Pipe in a scheme, a scheme's fit or an ensemble fit to start from it, with its fitted values as the guess. Steps that you
/// give then replace those with the same ends, or are added.</para>
/// </remarks>
/// <example>
/// <code>New-KineticScheme 'R > AR : kon * c', 'AR > R : koff', 'AR > O : beta', 'O > AR : alpha' -Level @{ R = 1; AR = 1; O = 2 } -Variable c</code>
/// <para>A receptor binds a ligand and then opens. R and AR look alike.</para>
/// </example>
/// <example>
/// <code>New-KineticScheme 'F > U : ku * exp(xu * force / 4.11)', 'U > F : kf * exp(-xf * force / 4.11)' -Variable force</code>
/// <para>A hairpin under force, in pN, with the distances to its barrier in nm.</para>
/// </example>
/// <example>
/// <code>New-KineticScheme 'A &lt;&gt; B &lt;&gt; C &lt;&gt; A' -Level @{ A = 1; B = 2; C = 3 } -Reversible | New-KineticScheme -Remove 'A &lt;&gt; C'</code>
/// <para>Makes a cycle in detailed balance, and then opens it.</para>
/// </example>
[Cmdlet(VerbsCommon.New, "KineticScheme")]
[OutputType(typeof(KineticScheme))]
public sealed class NewKineticSchemeCommand : VbDcmmCmdlet
{
    /// <summary>The steps, each in quotes, such as 'C > O : beta'.</summary>
    [Parameter(Position = 0)]
    [ValidateNotNullOrEmpty]
    public string[] Step { get; set; } = [];

    /// <summary>
    /// Each node's level, from 1 for the lowest signal or for shut, such as @{ C1 = 1; C2 = 1; O = 2 }. By default each node has its own, in order.
    /// </summary>
    [Parameter]
    public IDictionary? Level { get; set; }

    /// <summary>The names in the rates that are numbers of the experiment, such as c. Each recording gets its values from -Variable on import.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] Variable { get; set; } = [];

    /// <summary>Values to start a fit from, or to simulate with, such as @{ beta = 500 }. A fit needs none.</summary>
    [Parameter]
    public IDictionary? Guess { get; set; }

    /// <summary>Values that a fit may not change, such as @{ kon = 1e8 }.</summary>
    [Parameter]
    public IDictionary? Fixed { get; set; }

    /// <summary>Holds every cycle in detailed balance, as it must be where no energy is spent.</summary>
    [Parameter]
    public SwitchParameter Reversible { get; set; }

    /// <summary>What results call it. The default is made of its nodes.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Name { get; set; }

    /// <summary>A scheme, a scheme's fit or an ensemble fit to start from.</summary>
    [Parameter(ValueFromPipeline = true)]
    public object[] InputObject { get; set; } = [];

    /// <summary>Steps to take out of what is piped in, such as 'A &lt;&gt; C'.</summary>
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] Remove { get; set; } = [];

    private protected override void Process()
    {
        var draft = new SchemeDraft(Step)
        {
            Levels = Table(Level, nameof(Level), "@{ C = 1; O = 2 }"),
            Variables = Variable,
            Guess = Table(Guess, nameof(Guess), "@{ beta = 500 }"),
            Fixed = Table(Fixed, nameof(Fixed), "@{ kon = 1e8 }"),
            Reversible = Reversible,
            Name = Name,
        };
        if (InputObject.Length == 0)
        {
            Write(Step.Length > 0 && Remove.Length == 0 ? draft : throw new VbDcmmException(
                "InvalidScheme", "-Step", "There are no steps, or nothing to remove steps from.",
                    "Give steps such as 'C <> O', or pipe in a scheme or a fit."));
        }

        foreach (object item in InputObject)
        {
            KineticScheme earlier = SchemeSources.Of(StageCmdlet.Unwrap(item));
            Write(SchemeEdit.Apply(earlier, draft with
            {
                Reversible = IsBound(nameof(Reversible)) ? Reversible : earlier.Reversible,
                Name = Name ?? (Step.Length + Remove.Length == 0 && !IsBound(nameof(Reversible)) ? earlier.Name : null),
            }, Remove));
        }
    }

    private static VariableSet Table(IDictionary? table, string parameter, string example)
    {
        try
        {
            return VariableTable.Read(table);
        }
        catch (VbDcmmException fault)
        {
            throw new VbDcmmException("InvalidScheme", $"-{parameter}", fault.Cause, $"Give names and numbers, such as {example}.");
        }
    }

    private void Write(SchemeDraft draft)
    {
        KineticScheme scheme = draft.Build();
        WriteWarnings(scheme);
        WriteObject(scheme);
    }
}
