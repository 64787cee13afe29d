using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Kinds;

/// <summary>The plane of one pair of levels: the apparent rate up against the apparent rate down.</summary>
/// <param name="X">Its horizontal axis.</param>
/// <param name="Y">Its upright axis.</param>
/// <param name="Up">The place of the rate up in a list of rates.</param>
/// <param name="Down">The place of the rate down.</param>
internal sealed record RatePlane(Scale X, Scale Y, int Up, int Down)
{
    public static (Scale X, Scale Y) Scales(int low, int high, string unit, Look look) =>
        (Scale.Rate($"Apparent rate {look.Step(low, high)}", unit), Scale.Rate($"Apparent rate {look.Step(high, low)}", unit));

    /// <summary>The levels of a transition such as 1>2.</summary>
    public static (int From, int To) Levels(string transition) =>
        Array.ConvertAll(transition.Split('>'), int.Parse) is [int from, int to] ? (from, to) : default;

    /// <summary>The planes of a list of transitions such as 1>2, 2>1.</summary>
    public static IEnumerable<RatePlane> Of(IList<string> transitions, string unit, Look look)
    {
        for (int up = 0; up < transitions.Count; up++)
        {
            (int from, int to) = Levels(transitions[up]);
            if (from < to)
            {
                (Scale x, Scale y) = Scales(from, to, unit, look);
                yield return new(x, y, up, transitions.IndexOf($"{to}>{from}"));
            }
        }
    }

    /// <summary>An arrow between two lists of ln k.</summary>
    public Datum Arrow(IReadOnlyList<double> before, IReadOnlyList<double> after, string? label = null) =>
        new(Math.Exp(before[Up]), Math.Exp(before[Down]), Math.Exp(after[Up]), Math.Exp(after[Down]), Label: label);
}
