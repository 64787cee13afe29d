namespace VbDcmm.Numerics;

internal static class WeightedQuantile
{
    /// <summary>The value under which a share of the weight lies; NaN if there is none.</summary>
    public static double Quantile<T>(this IEnumerable<T> items, Func<T, double> value, Func<T, double> weight, double share = 0.5)
    {
        (double Value, double Weight)[] sorted = [.. items.Select(item => (value(item), weight(item))).Order()];
        double left = share * sorted.Sum(item => item.Weight);
        return sorted.FirstOrDefault(item => (left -= item.Weight) <= 0, (double.NaN, 0)).Value;
    }
}
