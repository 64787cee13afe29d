namespace VbDcmm.Results;

/// <summary>An estimate with its 95% limits.</summary>
internal readonly record struct Bounded(double Value, double Lower, double Upper)
{
    public static Bounded Unknown => new(double.NaN, double.NaN, double.NaN);

    public double? KnownLower => double.IsNaN(Lower) ? null : Lower;

    public double? KnownUpper => double.IsNaN(Upper) ? null : Upper;

    public static Bounded operator *(Bounded bounded, double factor) => new(bounded.Value * factor, bounded.Lower * factor, bounded.Upper * factor);

    public Bounded Reciprocal() => new(1 / Value, 1 / Upper, 1 / Lower);
}
