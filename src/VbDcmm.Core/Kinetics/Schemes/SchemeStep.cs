using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>
/// One part of a ln(rate): a coefficient, times a function of the variables, times at most one parameter's value. The value of a
/// rate constant is its logarithm; that of a slope, which stands within exp, is itself.
/// </summary>
/// <param name="Coefficient">A number.</param>
/// <param name="Parameter">Its place in the scheme; null for none.</param>
/// <param name="Powers">The function is this product of variables.</param>
/// <param name="IsLogarithm">Or else it is that product's logarithm.</param>
internal sealed record LogTerm(double Coefficient, int? Parameter, (string Name, double Power)[] Powers, bool IsLogarithm = false)
{
    /// <summary>The same for terms with the same function.</summary>
    public string Function => (IsLogarithm ? "ln " : "") + string.Join(' ', Powers
        .GroupBy(entry => entry.Name.ToUpperInvariant(), entry => entry.Power).Where(name => name.Sum() != 0)
        .Select(name => Invariant($"{name.Key}^{name.Sum()}")).Order(StringComparer.Ordinal));

    /// <summary>All but the parameter's value.</summary>
    public double At(VariableSet variables)
    {
        double product = Powers.Aggregate(1.0, (sum, entry) => sum * Math.Pow(variables[entry.Name], entry.Power));
        return Coefficient * (IsLogarithm ? Math.Log(product) : product);
    }
}

/// <summary>One arrow of a scheme, between nodes counted from 0.</summary>
internal sealed record SchemeStep(int From, int To, string RateText, LogTerm[] Terms)
{
    /// <summary>The same for steps whose rates differ only by a number.</summary>
    public string Law => string.Join(", ", Terms
        .Where(term => term.Parameter is not null || term.Powers.Length > 0)
        .Select(term => Invariant($"{term.Coefficient} {term.Parameter} {term.Function}")).Order(StringComparer.Ordinal));

    public static LogTerm[] TermsOf(RateLaw rate, Func<string, int?> parameterOf) =>
    [
        new(Math.Log(rate.Product.Factor), null, []),
        .. rate.Product.Powers.Select(entry => parameterOf(entry.Name) is int parameter
            ? new LogTerm(entry.Power, parameter, [])
            : new LogTerm(entry.Power, null, [(entry.Name, 1)], IsLogarithm: true)),
        .. rate.Exponent.Select(term => new LogTerm(
            term.Factor,
            term.Powers.Select(entry => parameterOf(entry.Name)).FirstOrDefault(parameter => parameter is not null),
            [.. term.Powers.Where(entry => parameterOf(entry.Name) is null)])),
    ];

    /// <summary>ln(rate) under one set of conditions is the offset plus these coefficients times the parameters' values.</summary>
    public (double Offset, double[] Coefficients) At(VariableSet variables, int parameterCount)
    {
        double offset = 0;
        double[] coefficients = new double[parameterCount];
        foreach (LogTerm term in Terms)
        {
            (term.Parameter is int parameter ? ref coefficients[parameter] : ref offset) += term.At(variables);
        }

        return (offset, coefficients);
    }

    public double Rate(VariableSet variables, IReadOnlyList<double> values) =>
        Math.Exp(Terms.Sum(term => term.At(variables) * (term.Parameter is int parameter ? values[parameter] : 1)));
}
