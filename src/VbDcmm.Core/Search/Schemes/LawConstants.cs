using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>The constants that follow from a scheme's fitted laws: dissociation constants, and activation enthalpies and entropies.</summary>
internal static class LawConstants
{
    // In J/mol/K.
    private const double GasConstant = 8.314462618;

    // Boltzmann's constant over Planck's, in 1/s/K.
    private const double EyringFactor = 2.083661912e10;

    // Lower values are not in kelvin.
    private const double LowestTemperature = 100;

    // The relative step in 1/T by which a slope is found.
    private const double Step = 1e-4;

    public static IEnumerable<SchemeParameter> Of(SchemeFit fit) =>
        from variable in fit.Scheme.Variables
        from constant in Of(fit, variable)
        select constant;

    /// <summary>Those that come from the dependence on one variable. The others are held as in <see cref="VariableSweep"/>.</summary>
    public static IEnumerable<SchemeParameter> Of(SchemeFit fit, string variable)
    {
        var sweep = new VariableSweep(fit, variable);
        ILookup<(int From, int To), SchemeStep> routes = fit.Scheme.Arrows.ToLookup(step => (step.From, step.To));
        return IsTemperature(sweep)
            ? routes.Where(steps => steps.Any(sweep.IsInverseIn)).SelectMany(steps => Activation(fit, sweep, [.. steps]))
            : from steps in routes
              let back = routes[(steps.Key.To, steps.Key.From)]
              where sweep.Values[^1] > 0 && steps.All(sweep.IsProportionalIn) && back.Any() && !back.Any(sweep.IsIn)
              select Dissociation(fit, sweep, [.. steps], [.. back]);
    }

    /// <summary>Whether an exponent holds its inverse, as the laws of Arrhenius and Eyring do, and its values may be in kelvin.</summary>
    public static bool IsTemperature(VariableSweep sweep) => sweep.Values[0] > LowestTemperature && sweep.Scheme.Arrows.Any(sweep.IsInverseIn);

    /// <summary>The concentration at which binding is as fast as its reverse.</summary>
    private static SchemeParameter Dissociation(SchemeFit fit, VariableSweep sweep, SchemeStep[] binding, SchemeStep[] release)
    {
        double concentration = sweep.Values[^1];
        VariableSet at = sweep.At(concentration);
        Limits limits = fit.Estimate.OfRates(Math.Log(concentration), (1, release, at), (-1, binding, at));
        return Constant($"Kd {Ends(fit, binding[0], "<>")} (unit of {sweep.Variable})", limits, Math.Exp);
    }

    /// <summary>From the tangent to the Eyring plot in its middle: k = (kB T / h) exp(S / R - H / R T), with a transmission coefficient of 1.</summary>
    private static IEnumerable<SchemeParameter> Activation(SchemeFit fit, VariableSweep sweep, SchemeStep[] steps)
    {
        double middle = 1 / sweep.Values.Average(kelvin => 1 / kelvin);
        (double cooler, double warmer) = (middle / (1 + Step), middle / (1 - Step));

        // H / R T is minus the slope of ln(k / T) in ln(1 / T).
        const double Weight = 1 / (2 * Step);
        double ofTemperature = -Weight * Math.Log(warmer / cooler);
        (double, SchemeStep[], VariableSet)[] slope = [(Weight, steps, sweep.At(warmer)), (-Weight, steps, sweep.At(cooler))];
        string ends = Ends(fit, steps[0], ">");
        yield return Constant($"Enthalpy {ends} (kJ/mol)", fit.Estimate.OfRates(ofTemperature, slope), value => value * GasConstant * middle / 1000);

        // A rate per frame has no entropy, and that of binding would depend on the unit of the concentration.
        if (fit.Unit == "1/s" && !steps.Any(sweep.HasOtherFactor))
        {
            Limits entropy = fit.Estimate.OfRates(ofTemperature - Math.Log(EyringFactor * middle), [.. slope, (1, steps, sweep.At(middle))]);
            yield return Constant($"Entropy {ends} (J/mol/K)", entropy, value => value * GasConstant);
        }
    }

    private static string Ends(SchemeFit fit, SchemeStep step, string arrow) => fit.Scheme.Nodes[step.From] + arrow + fit.Scheme.Nodes[step.To];

    private static SchemeParameter Constant(string name, Limits limits, Func<double, double> toNumber) => new(name)
    {
        Value = toNumber(limits.Value),
        Lower = toNumber(limits.Lower),
        Upper = toNumber(limits.Upper),
        Determined = limits.Determined,
        IsUpperLimit = limits.IsUpperLimit,
    };
}
