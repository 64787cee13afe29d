using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Instruments.Dwells;

/// <summary>Numbers the levels of a signal as a dwell list does: shut is 1, and the others follow in the direction of opening.</summary>
/// <param name="Values">The levels, rising.</param>
/// <param name="Shut">The place of the shut one.</param>
/// <param name="Direction">1 if openings raise the signal, and -1 if they lower it.</param>
internal sealed record LevelOrder(double[] Values, int Shut, int Direction)
{
    /// <summary>The levels' values, shut first.</summary>
    public ValueList<double> Amplitudes => new(Direction > 0 ? Values[Shut..] : [.. Values.Take(Shut + 1).Reverse()]);

    /// <summary>Shut is the level nearest zero. The channel opens to the side that has more of the intervals.</summary>
    /// <param name="values">The levels, rising.</param>
    /// <param name="visits">The place of each interval's level.</param>
    /// <param name="shutLevel">The user's choice, from 1.</param>
    /// <param name="subject">For errors.</param>
    /// <param name="warnings">Gets any doubt.</param>
    public static LevelOrder Of(double[] values, IEnumerable<int> visits, int? shutLevel, string subject, List<string> warnings)
    {
        if (shutLevel > values.Length)
        {
            throw new VbDcmmException(
                "InvalidShutLevel", subject, Invariant($"It has only {values.Length} levels."), "Give -ShutLevel a level's number, from 1 for the lowest.");
        }

        int shut = shutLevel - 1 ?? Nearest(values, 0);
        if (shutLevel is null && values.Length > 1 && Math.Abs(values[shut]) > values.Zip(values.Skip(1), (low, high) => high - low).Min() / 2)
        {
            warnings.Add(Invariant($"No level is at zero. The nearest, {values[shut]:G3}, was taken as shut. ")
                + "If another is, give -ShutLevel its number, from 1 for the lowest.");
        }

        return new(values, shut, visits.Sum(place => Math.Sign(place - shut)) < 0 ? -1 : 1);
    }

    public static int Nearest(double[] values, double value)
    {
        int place = 0;
        while (place + 1 < values.Length && value > (values[place] + values[place + 1]) / 2)
        {
            place++;
        }

        return place;
    }

    /// <summary>Of the levels from the shut one on.</summary>
    public Blur FromShut(Blur rising)
    {
        (Blur blur, int first) = Direction > 0 ? (rising, Shut) : (rising.Reversed(), Values.Length - 1 - Shut);
        double span = 1 - blur.Levels[first];
        return blur with
        {
            Levels = Array.ConvertAll(blur.Levels[first..], level => (level - blur.Levels[first]) / span),
            Widths = Array.ConvertAll(blur.Widths[first..], width => width / span),
        };
    }

    /// <summary>0 for a level on the far side of the shut one.</summary>
    public int NumberOf(int place) => Math.Max(0, 1 + (Direction * (place - Shut)));
}
