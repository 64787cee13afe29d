using VbDcmm.Kinetics;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Tests.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Search.Schemes;

public class KineticSchemeTests
{
    [Theory]
    [InlineData("2 * k * c", 2 * 3 * 5)]
    [InlineData("k*c^2/(4*x)", 3 * 25 / 2.0)]
    [InlineData("k * c * exp(x * c / 2.5 - 1)", 15)]
    [InlineData("1e2 * c^-1 * EXP(-x*c + 2.5)", 20)]
    [InlineData("k * exp(-x * (1/c - 1/5))", 3)]
    [InlineData("k * exp((c - 3) * (x + 1) / (2 * c) - 0.3)", 3)]
    public void A_rate_has_its_value(string rate, double expected)
    {
        KineticScheme scheme = Draft($"A > B : {rate}; B > A : 1", variables: "c").Build();
        double[] values = [.. scheme.Parameters.Select((name, p) => scheme.ToValue(p, name == "k" ? 3 : 0.5))];
        Assert.Equal(expected, scheme.Generator(Table("C=5"), values)[1], 1e-12);
    }

    [Theory]
    [InlineData("A B", "A [HERE]B")]
    [InlineData("A > : k", "A > [HERE]: k")]
    [InlineData("A > a", "A > [HERE]a")]
    [InlineData("A > B : k c", "A > B : k [HERE]c")]
    [InlineData("A > B : k + j", "A > B : k [HERE]+ j")]
    [InlineData("A > B : 0,5", "A > B : [HERE]0,5")]
    [InlineData("A > B : k * (j", "A > B : k * (j[HERE]")]
    [InlineData("A > B : exp(x * F)", "A > B : exp([HERE]x * F)")]
    [InlineData("A > B : exp(x / (2 + 3))", "A > B : exp(x / [HERE](2 + 3))")]
    [InlineData("A > B : exp(x * (1 - y))", "A > B : exp([HERE]x * (1 - y))")]
    [InlineData("A > B : sin(x)", "A > B : [HERE]sin(x)")]
    [InlineData("A > B : $(Remove-Item x)", "A > B : [HERE]$(Remove-Item x)")]
    [InlineData("A > B > C : k", "A > B > C [HERE]: k")]
    public void A_mistake_is_pointed_at(string step, string marked) =>
        Assert.Contains(marked, Assert.Throws<VbDcmmException>(() => Draft(step).Build()).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("A <> B; C <> D", "", "", "falls into parts")]
    [InlineData("A <> B; A > B", "", "", "given twice")]
    [InlineData("A <> B : k, K", "", "", "only in case")]
    [InlineData("A <> B", "A=1", "", "B has no level")]
    [InlineData("A <> B", "A=1 B=2 X=1", "", "no node X")]
    [InlineData("A <> B", "A=0.2 B=0.8", "", "from the lowest")]
    [InlineData("A <> B : k, j", "", "kk=1", "no parameter kk")]
    [InlineData("A <> B : k, j", "", "k=0", "not above 0")]
    public void A_scheme_that_makes_no_sense_is_refused(string steps, string levels, string guess, string words) =>
        Assert.Contains(
            words, Assert.Throws<VbDcmmException>(() => Draft(steps, levels, guess).Build()).Message, StringComparison.Ordinal);

    [Fact]
    public void Detailed_balance_holds_for_any_values_and_conditions()
    {
        SchemeDraft draft = Draft(
            "A <> B : a * c, b; B <> C : d * exp(x * F), e; C <> D : m, g * c; D <> A : h * exp(y * F), i; B <> D : j, k * c",
            variables: ["c", "F"]);
        KineticScheme scheme = (draft with { Reversible = true, Fixed = Table("b=7") }).Build();
        Assert.Equal(12 - 1 - 4, scheme.FreeCount);
        var random = new Random(1);
        double[] values = scheme.Constraints.Nearest([.. scheme.Parameters.Select(_ => random.NextDouble())], new double[12], out _);
        double[] q = scheme.Generator(Table("c=0.3 F=2"), values), shares = Equilibrium.Of(q, 4);
        Assert.Equal(7, q[4], 1e-9);
        Assert.All(Enumerable.Range(0, 16), cell =>
            Assert.Equal(shares[cell / 4] * q[cell], shares[cell % 4] * q[(cell % 4 * 4) + (cell / 4)], 1e-9));
    }

    [Theory]
    [InlineData("A <> B; B > C; C <> A", "no step back")]
    [InlineData("A <> B : k * c, j; B <> C; C <> A", "depends on c")]
    [InlineData("A <> B : c, 2; B <> C : 3, c; C <> A : 1, 1", "its numbers")]
    public void A_cycle_that_cannot_be_balanced_is_refused(string steps, string words)
    {
        SchemeDraft draft = Draft(
            steps, variables: steps.Contains(" c", StringComparison.Ordinal) ? ["c"] : []) with
        { Reversible = true };
        Assert.Contains(words, Assert.Throws<VbDcmmException>(draft.Build).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_edit_replaces_steps_and_keeps_the_other_guesses()
    {
        KineticScheme earlier = Draft("A <> B <> C", "A=1 B=1 C=2", "k_A_B=1 k_B_A=2 k_B_C=3 k_C_B=4").Build();
        KineticScheme edited = SchemeEdit.Apply(earlier, Draft("A > B : kon * c; C > A", variables: "c"), ["C > B"]).Build();
        Assert.Equal(["B > A : k_B_A", "B > C : k_B_C", "A > B : kon * c", "C > A : k_C_A"], edited.Steps);
        Assert.Equal(Table("k_B_A=2 k_B_C=3"), edited.Guess);
    }

    [Fact]
    public void A_damaged_step_ends_in_a_scheme_or_in_our_own_error()
    {
        const string Whole = "A* <> B : 2.5e3 * k * c^2 / (j * 4), m * exp(-x * c / 4.11 + y)";
        var random = new Random(1);
        for (int round = 0; round < 2000 * FuzzTests.Scale; round++)
        {
            string step = string.Concat(
                Whole.Select(letter => random.Next(30) == 0 ? Whole[random.Next(Whole.Length)] : letter))[..^random.Next(3)];
            Exception? thrown = Record.Exception(() => (Draft(step, variables: "c") with { Reversible = true }).Build());
            Assert.True(thrown is null or VbDcmmException, $"{step}: {thrown}");
        }
    }
}
