using VbDcmm.Figures.Drawing;

namespace VbDcmm.Figures.Kinds;

/// <summary>The plane of one pair of levels: the apparent rate up against the apparent rate down.</summary>
/// <param name="X">Its horizontal axis.</param>
/// <param name="Y">Its upright axis.</param>
/// <param name="Up">The place of the rate up in a list of rates.</param>
/// <param name="Down">The place of the rate down.</param>
internal sealed record RatePlane(Scale X, Scale Y, int Up, int Down)
{
    public static (Scale X, Scale Y) Scales(int low, int high, string unit) => (Scale.Rate($"Apparent rate {low}→{high}", unit), Scale.Rate($"Apparent rate {high}→{low}", unit));

    /// <summary>The planes of a list of transitions such as 1>2, 2>1.</summary>
    public static IEnumerable<RatePlane> Of(IList<string> transitions, string unit)
    {
        for (int up = 0; up < transitions.Count; up++)
        {
            int[] levels = Array.ConvertAll(transitions[up].Split('>'), int.Parse);
            if (levels[0] < levels[1])
            {
                (Scale x, Scale y) = Scales(levels[0], levels[1], unit);
                yield return new(x, y, up, transitions.IndexOf($"{levels[1]}>{levels[0]}"));
            }
        }
    }

    /// <summary>An arrow between two lists of ln k.</summary>
    public Datum Arrow(IReadOnlyList<double> before, IReadOnlyList<double> after, string? label = null) =>
        new(Math.Exp(before[Up]), Math.Exp(before[Down]), Math.Exp(after[Up]), Math.Exp(after[Down]), Label: label);
}
