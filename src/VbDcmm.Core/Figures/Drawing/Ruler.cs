using VbDcmm.Traces;

namespace VbDcmm.Figures.Drawing;

/// <summary>A scale fitted to its data: the range and the ticks, as places. A place is the value, or its logarithm on a log scale.</summary>
internal sealed class Ruler
{
    private const double FarAway = 20;

    public Ruler(Scale scale, IEnumerable<double> values)
    {
        Scale = scale;
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        foreach (double value in values)
        {
            double place = Place(value);
            (least, most) = double.IsFinite(place) ? (Math.Min(least, place), Math.Max(most, place)) : (least, most);
        }

        (least, most) = least <= most ? (least, most) : (0, 1);
        (least, most) = (scale.Min is { } min ? Place(min) : least, scale.Max is { } max ? Place(max) : most);

        // A log axis spans enough to hold two round numbers; a constant gets some room about it.
        double span = most - least;
        double lack = scale.Log ? Math.Max(0, 0.8 - span) : span > 1e-9 * Math.Abs(most) ? 0 : scale.WholeNumbers || most == 0 ? 2 : 0.2 * Math.Abs(most);
        double room = (lack / 2) + (scale.Padding * span);
        Min = scale.Min is null || (span <= 0 && scale.Max is not null) ? least - room : least;
        Max = scale.Max is null || span <= 0 ? most + room : most;
    }

    public Scale Scale { get; }

    public double Min { get; }

    public double Max { get; }

    public double Place(double value) =>
        Scale.Log ? Math.Log10(value) : Scale.SignedLog ? Math.CopySign(Math.Log10(1 + Math.Abs(value)), value) : value;

    /// <summary>A place that is safe to draw: far ends are brought in, but not so near as to bend a line that crosses the edge.</summary>
    public double Near(double value) => Math.Clamp(Place(value), Min - (FarAway * (Max - Min)), Max + (FarAway * (Max - Min)));

    /// <summary>How far along the axis a value lies: 0 at its start and 1 at its end.</summary>
    public double Share(double value) => (Near(value) - Min) / (Max - Min);

    /// <summary>The most ticks whose labels keep clear of each other on an axis of this many pixels.</summary>
    public (double Place, string Label)[] Ticks(double length, bool horizontal)
    {
        bool Clear((double Place, string Label)[] ticks) =>
            ticks.Zip(ticks.Skip(1)).All(pair => Math.Abs(pair.Second.Place - pair.First.Place) * length / (Max - Min) >= (horizontal
            ? 10 + ((Lettering.Width(pair.First.Label, Lettering.SmallSize) + Lettering.Width(pair.Second.Label, Lettering.SmallSize)) / 2)
            : 13));
        return Candidates(length / (horizontal ? 45 : 28)).First(Clear);
    }

    public double[] MinorTicks() =>
        Scale is { Log: true, Ticks: null } && Max - Min < 8 ? [.. Decades(1, 2, 3, 4, 5, 6, 7, 8, 9).Select(tick => tick.Place)] : [];

    private IEnumerable<(double Place, string Label)[]> Candidates(double most)
    {
        // A user's limits may hold fewer than two round numbers.
        if (Scale is { Log: true, Ticks: null } && Max - Min < 0.7)
        {
            (double low, double high) = (Math.Pow(10, Min), Math.Pow(10, Max));
            yield return [.. Steps((high - low) / Math.Max(most / 1.5, 3), low, high).Select(tick => (Place(tick.Place), tick.Label))];
        }

        if (Scale is { Log: true, Ticks: null } && Max - Min < 3)
        {
            yield return Max - Min < 1.8 ? Decades(1, 1, 2, 5) : Decades(1, 1, 3);
            yield return Decades(1, 1, 3);
        }

        if (Scale.SignedLog)
        {
            yield return AboutZero(1, 1, 3);
        }

        for (int every = 1; ; every++)
        {
            yield return Scale.Ticks is { } given ? Within(given.Where((_, i) => i % every == 0))
                : Scale.Log ? Decades(every, 1)
                : Scale.SignedLog ? AboutZero(every, 1)
                : Steps((Max - Min) / Math.Max(most, 4.5) * every, Min, Max);
        }
    }

    private (double Place, string Label)[] Decades(int every, params int[] factors) =>
    [
        .. from power in Enumerable.Range((int)Math.Floor(Min), (int)(Max - Min) + 2)
           where power % every == 0
           from factor in factors
           let place = power + Math.Log10(factor)
           where place >= Min && place <= Max
           select (place, Min < -4.7 || Max > 5.7 ? Words.PowerOfTen(factor, power) : Words.Number(factor * Math.Pow(10, power))),
    ];

    private (double Place, string Label)[] AboutZero(int every, params int[] factors)
    {
        var values = from power in Enumerable.Range(0, 16)
                     where power % every == 0
                     from factor in factors
                     let size = factor * Math.Pow(10, power)
                     where size > 1
                     from value in new[] { -size, size }
                     select value;
        return Within(values.Append(0).Order().Select(value => (value, Words.Number(value))));
    }

    private (double Place, string Label)[] Within(IEnumerable<(double Value, string Label)> ticks) =>
        [.. ticks.Select(tick => (Place: Place(tick.Value), tick.Label)).Where(tick => tick.Place >= Min && tick.Place <= Max)];

    private (double Place, string Label)[] Steps(double least, double low, double high)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = Math.Max(Scale.WholeNumbers ? 1 : 0, unit * (least <= unit ? 1 : least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10));
        double first = Math.Ceiling((low / step) - 1e-9), last = Math.Floor((high / step) + 1e-9);
        return [.. Enumerable.Range(0, (int)(last - first + 1)).Select(i => (first + i) * step).Select(value => (value, Words.Number(value, 12)))];
    }
}
