using VbDcmm.Results;

namespace VbDcmm.Formats.Results;

/// <summary>What was read from a fit's generator: an object for each quantity.</summary>
internal static class KineticFields
{
    public static FieldWriter Put(this FieldWriter fields, KineticTable? table, string name = "kinetics") =>
        table is null ? fields : fields.PutEach(name, table.Quantities, Write);

    /// <summary>Null if the fit has no generator of its own.</summary>
    public static KineticTable? Read(FieldReader fields, int stateCount, int levelCount, int moleculeCount, string name = "kinetics") =>
        fields.Maybe<FieldReader[]>(name) is { } quantities
            ? new(Array.ConvertAll(quantities, quantity => ReadQuantity(quantity, stateCount, levelCount, moleculeCount)))
            : null;

    private static void Write(FieldWriter fields, Quantity quantity) => fields
        .Put("kind", quantity.Key.Kind).Put("state", quantity.Key.State).Put("level", quantity.Key.Level).Put("to", quantity.Key.To)
        .Put("value", quantity.Estimate.Value).Put("lower", quantity.Estimate.Lower).Put("upper", quantity.Estimate.Upper)
        .Put("probability", double.IsNaN(quantity.Probability) ? null : quantity.Probability)
        .Put("error", double.IsNaN(quantity.Error) ? null : quantity.Error)
        .Put("events", double.IsNaN(quantity.Events) ? null : quantity.Events).Put("unseen", quantity.IsUnseen ? true : null)
        .Put("influences", quantity.Influences.Length == 0 ? null : quantity.Influences);

    private static Quantity ReadQuantity(FieldReader fields, int stateCount, int levelCount, int moleculeCount)
    {
        var key = new QuantityKey(fields.Get<QuantityKind>("kind"), fields.Get<int>("state"), fields.Maybe<int?>("level"), fields.Maybe<int?>("to"));
        float[] influences = fields.Maybe<float[]>("influences") ?? [];
        static bool Under(int? index, int count) => index >= 0 && index < count;
        bool known = key.Kind switch
        {
            QuantityKind.Transition => Under(key.Level, levelCount) && Under(key.To, levelCount),
            QuantityKind.Switch => Under(key.Level ?? 0, levelCount) && Under(key.To, stateCount),
            _ => Enum.IsDefined(key.Kind),
        };
        FieldReader.Require(known && Under(key.State, stateCount), "a rate names a state or a level that the fit lacks");
        FieldReader.Require(influences.Length == 0 || influences.Length == moleculeCount, "the influences do not match the traces");
        return new(key, new(fields.Get<double>("value"), fields.Get<double>("lower"), fields.Get<double>("upper")))
        {
            Probability = fields.Maybe<double?>("probability") ?? double.NaN,
            Error = fields.Maybe<double?>("error") ?? double.NaN,
            Events = fields.Maybe<double?>("events") ?? double.NaN,
            IsUnseen = fields.Maybe<bool?>("unseen") ?? false,
            Influences = influences,
        };
    }
}
