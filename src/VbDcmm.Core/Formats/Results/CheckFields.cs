using VbDcmm.Checks;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

internal static class CheckFields
{
    public static void Write(FieldWriter fields, ModelCheck check) => fields
        .Put("name", check.Name).Put("condition", check.Condition).Put("check", check.Check).Put("quantity", check.Quantity)
        .Put("measured", check.Measured).Put("expected", check.Expected).Put("tolerance", check.Tolerance).Put("pValue", check.PValue)
        .Put("passed", check.Passed).Put("advice", check.Advice).Put("subject", check.Subject)
        .Put("curve", check.Curve is { } curve ? () => WriteCurve(fields, curve) : null);

    public static ModelCheck Read(FieldReader fields) => new()
    {
        Name = fields.Get<string>("name"),
        Condition = fields.Maybe<string>("condition"),
        Check = fields.Get<string>("check"),
        Quantity = fields.Get<string>("quantity"),
        Measured = fields.Get<double>("measured"),
        Expected = fields.Get<double>("expected"),
        Tolerance = fields.Get<double>("tolerance"),
        PValue = fields.Get<double>("pValue"),
        Passed = fields.Get<bool>("passed"),
        Advice = fields.Get<string>("advice"),
        Subject = fields.Get<CheckSubject>("subject"),
        Curve = fields.Maybe<FieldReader>("curve") is { } curve ? ReadCurve(curve) : null,
    };

    /// <summary>The list that a fit stored as "checks". It is empty in a file from before there were checks.</summary>
    public static ValueList<ModelCheck> ReadAll(FieldReader fit) => new([.. (fit.Maybe<FieldReader[]>("checks") ?? []).Select(Read)], "checks");

    private static void WriteCurve(FieldWriter fields, CheckCurve curve) => fields
        .Put("xTitle", curve.XTitle).Put("yTitle", curve.YTitle).Put("logX", curve.LogX).Put("logY", curve.LogY)
        .Put("x", curve.X).Put("measured", curve.Measured).Put("expected", curve.Expected).Put("lower", curve.Lower).Put("upper", curve.Upper);

    private static CheckCurve ReadCurve(FieldReader fields)
    {
        double[] x = fields.Get<double[]>("x");
        double[] Sized(string name) =>
            fields.Get<double[]>(name) is var values && values.Length == x.Length
                ? values : throw new InvalidDataException("a check's curve has the wrong size");
        return new(fields.Get<string>("xTitle"), fields.Get<string>("yTitle"), x, Sized("measured"), Sized("expected"), Sized("lower"), Sized("upper"))
        {
            LogX = fields.Get<bool>("logX"),
            LogY = fields.Get<bool>("logY"),
        };
    }
}
