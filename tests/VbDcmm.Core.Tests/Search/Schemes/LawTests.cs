using VbDcmm.Figures;
using VbDcmm.Figures.Drawing;
using VbDcmm.Formats.Results;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Search.Schemes;
using VbDcmm.Tests.Figures;
using VbDcmm.Traces;
using static VbDcmm.Tests.Search.Schemes.Mechanism;

namespace VbDcmm.Tests.Search.Schemes;

public class LawTests
{
    private static readonly DwellRule Rule = new(1e-5);

    [Fact]
    public void The_limits_of_a_law_hold_when_conditions_scatter_about_it_and_are_narrow_when_they_do_not()
    {
        static ValueList<SchemeParameter>[] Fits(double spread, int count) =>
            [.. Enumerable.Range(1, count).Select(seed => new ScatteredLaw(spread, 200, 200, 200, 200, 200).Fit(seed).Parameters)];
        Assert.InRange(Fits(0.2, 50).SelectMany(fit => fit).Average(parameter => ScatteredLaw.Covers(parameter) ? 100.0 : 0), 90, 98);

        // With 100 events a condition, the slope's standard error is 0.1 over the root of 10.
        Assert.InRange(Fits(0, 5).Average(fit => fit[1].Upper - fit[1].Lower), 0.11, 0.2);
    }

    [Fact]
    public void A_condition_that_breaks_the_law_has_its_point_off_the_curve()
    {
        // The middle condition binds twice as fast as its concentration says.
        SchemeDraft binding = Draft("R <> AR : kon * c, koff", guess: "kon=100 koff=300", variables: "c");
        DwellList Condition(int given, int real) => Dwells(binding.Build(), 2000, Rule, given, $"c={real}") with { Variables = Table($"c={given}") };
        SchemeFit fit = Fit(binding, Condition(1, 1), Condition(3, 6), Condition(10, 10));
        SchemeRate[] rates = SchemeRates.Of(fit);
        Assert.Equal([100, 300, 600, 300, 1000, 300], rates.Select(rate => rate.MeasuredRate!.Value), (truth, found) => Math.Abs((found / truth) - 1) < 0.1);
        Assert.True(rates[2].Rate < rates[2].MeasuredLower);

        Panel[] panels = [.. Batches.Draw(FigureKind.RateDependence, [fit]).Panels];
        Assert.True(panels[0].X.Log);
        Assert.Equal(new Datum(3, rates[2].MeasuredRate!.Value), panels[0].Marks.Single(mark => mark.Name == "R→AR, measured").Data[1]);
        Assert.Equal(600.0 / 900, panels[1].Marks.Single(mark => mark.Name == "Level 2, measured").Data[1].Y, 0.03);
        Assert.Equal(fit.Points, ((SchemeFit)ResultCodec.Decode(ResultCodec.Encode(fit))).Points);
    }

    [Fact]
    public void A_binding_step_gives_its_dissociation_constant()
    {
        SchemeDraft truth = Draft("R <> AR : kon * c, koff; AR <> O : beta, alpha", "R=1 AR=1 O=2", "kon=1e8 koff=500 beta=2000 alpha=700", "c");
        SchemeFit fit = Fit(truth, Dwells(truth.Build(), 2000, Rule, 1, "c=1e-6"), Dwells(truth.Build(), 2000, Rule, 2, "c=1e-5"));
        SchemeParameter constant = Assert.Single(fit.Constants);
        Assert.Equal(1, constant.Value / (fit.Parameters[1].Value / fit.Parameters[0].Value), 1e-9);
        Assert.InRange(5e-6, constant.Lower, constant.Upper);
    }

    [Theory]
    [InlineData("k * T * exp(-H / T)")]
    [InlineData("k * exp(-E * (1/T - 1/300))")]
    public void Either_law_of_temperature_gives_the_enthalpy_and_the_entropy(string law)
    {
        const double Enthalpy = 50e3, Entropy = -40, Gas = 8.314462618;
        DwellList Condition(int kelvin)
        {
            double rate = 1.380649e-23 * kelvin / 6.62607015e-34 * Math.Exp((Entropy / Gas) - (Enthalpy / (Gas * kelvin)));
            KineticScheme own = (Draft("A <> B : k, back") with { Guess = new([new("k", rate), new("back", 100)]) }).Build();
            return Dwells(own, 4000, Rule, kelvin, $"T={kelvin}");
        }

        SchemeFit fit = Fit(Draft($"A <> B : {law}, back", variables: "T"), Condition(280), Condition(290), Condition(300), Condition(310), Condition(320));
        Assert.Equal(["Enthalpy A>B (kJ/mol)", "Entropy A>B (J/mol/K)"], fit.Constants.Select(constant => constant.Name));
        Assert.Equal(Enthalpy / 1000, fit.Constants[0].Value, 1.5);
        Assert.Equal(Entropy, fit.Constants[1].Value, 5.0);

        Datum coldest = Assert.Single(Batches.Draw(FigureKind.RateDependence, [fit]).Panels).Marks.Single(mark => mark.Name == "A→B, measured").Data[0];
        Assert.Equal((1000.0 / 280, SchemeRates.Of(fit)[0].MeasuredRate / 280), (coldest.X, coldest.Y));
    }
}
