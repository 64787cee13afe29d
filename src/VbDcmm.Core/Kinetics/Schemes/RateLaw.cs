using System.Collections.Immutable;

namespace VbDcmm.Kinetics.Schemes;

/// <summary>A number times powers of names.</summary>
internal sealed record Monomial(double Factor, ImmutableList<(string Name, double Power)> Powers)
{
    public static Monomial One { get; } = new(1, []);

    public Monomial Times(Monomial other, double power) =>
        new(Factor * Math.Pow(other.Factor, power), Powers.AddRange(other.Powers.Select(entry => (entry.Name, entry.Power * power))));
}

/// <summary>A product, times the exponential of a sum of products.</summary>
internal sealed record RateLaw(Monomial Product, ImmutableList<Monomial> Exponent)
{
    public IEnumerable<string> Names => Exponent.Prepend(Product).SelectMany(term => term.Powers, (_, entry) => entry.Name);

    public static RateLaw Of(string name) => new(new(1, [(name, 1)]), []);

    public RateLaw Times(RateLaw other, double power) =>
        new(Product.Times(other.Product, power),
            Exponent.AddRange(other.Exponent.Select(term => term with { Factor = term.Factor * power })));
}

/// <summary>One direction of a step, as written. The rate is null where it was left out.</summary>
internal sealed record WrittenStep(string From, string To, RateLaw? Rate, string RateText);
