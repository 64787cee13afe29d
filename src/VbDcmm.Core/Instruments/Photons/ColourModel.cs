using MathNet.Numerics;
using VbDcmm.Kinetics;
using static System.FormattableString;

namespace VbDcmm.Instruments.Photons;

/// <summary>
/// The map from a photon instrument's parameters to each colour's share of the molecule's own photons. A level has a parameter for each
/// colour but the last: the log odds that a photon which has none of the earlier colours lacks that one too. So the first is of the
/// acceptors' share, and the second of the second acceptor's share of that. The values are ordered by that split, and then by level.
/// </summary>
/// <param name="Set">The colours.</param>
/// <param name="LevelCount">N.</param>
/// <param name="Blinks">
/// Whether a dark acceptor follows the levels, as one more row of shares. The direct photons then have one share on all levels,
/// so they tell nothing but whether the acceptor is lit.
/// </param>
internal sealed record ColourModel(ColourSet Set, int LevelCount, bool Blinks = false)
{
    /// <summary>The prior width of a level's log odds: 95% of it lies between shares of 0.02 and 0.98.</summary>
    public const double LevelWidth = 2;

    /// <summary>A dark acceptor has at most this share of a lit one's direct photons. PAX and the lasers' turns leave it a few.</summary>
    public const double MostDirectInDark = 0.2;

    // The spread of a level's log odds between molecules that is expected beforehand: 0.025 in FRET.
    private const double LevelScatter = 0.1;

    // The acceptor's detector gets about this share of a lone donor's photons.
    private const double UsualLeakage = 0.07;

    // The step of the differences that give the shares' slopes.
    private const double Step = 1e-5;

    /// <summary>The parameters of each level.</summary>
    public int SplitCount => (Blinks ? Set.DyeCount : Set.Count) - 1;

    /// <summary>The parameters of all the levels, which come first.</summary>
    public int LevelValueCount => SplitCount * LevelCount;

    /// <summary>The rows of shares.</summary>
    public int RowCount => LevelCount + (Blinks ? 1 : 0);

    public static string LevelName(int level, int split = 0) => split == 0 ? Invariant($"#level {level}") : Invariant($"#level {level}, split {split}");

    /// <param name="start">The share that a level's split starts from.</param>
    /// <param name="levelsScatter">Whether each molecule has its own levels.</param>
    public IEnumerable<Parameter> Parameters(Func<int, int, double> start, bool levelsScatter)
    {
        IEnumerable<Parameter> levels =
            from split in Enumerable.Range(0, SplitCount)
            from level in Enumerable.Range(0, LevelCount)
            select new Parameter(LevelName(level, split), 0, LevelWidth)
            {
                Start = SpecialFunctions.Logit(start(level, split)),
                Scatter = levelsScatter ? LevelScatter : 0,
            };
        IEnumerable<Parameter> dark = Enumerable.Range(0, SplitCount)
            .Select(split => new Parameter(Invariant($"#dark, split {split}"), split == 0 ? SpecialFunctions.Logit(UsualLeakage) : 0, 1))
            .Append(new("#direct", 0, LevelWidth))
            .Append(new("#direct in the dark", -2, 1));
        return (Blinks ? levels.Concat(dark) : levels).Select(parameter => parameter with { LongestStep = 1 });
    }

    /// <summary>Row by row, each colour's share.</summary>
    public double[] Shares(ReadOnlySpan<double> values)
    {
        int width = Set.Count, direct = LevelValueCount + SplitCount;
        double[] shares = new double[RowCount * width];
        for (int row = 0; row < RowCount; row++)
        {
            double rest = 1;
            if (Blinks)
            {
                double dimming = row < LevelCount ? 1 : MostDirectInDark * SpecialFunctions.Logistic(values[direct + 1]);
                rest -= shares[(row * width) + Set.DyeCount] = dimming * SpecialFunctions.Logistic(values[direct]);
            }

            for (int split = 0; split < SplitCount; split++)
            {
                double odds = values[row < LevelCount ? (split * LevelCount) + row : LevelValueCount + split];
                shares[(row * width) + split] = rest * SpecialFunctions.Logistic(-odds);
                rest *= SpecialFunctions.Logistic(odds);
            }

            shares[(row * width) + SplitCount] = rest;
        }

        return shares;
    }

    /// <summary>Level by level, each dye's share of the photons under the donor's laser.</summary>
    public double[] DyeShares(ReadOnlySpan<double> values) => new ColourModel(new(Set.DyeCount), LevelCount).Shares(values);

    /// <summary>For each parameter, the slopes of <see cref="Shares"/> in it.</summary>
    public double[][] Slopes(double[] values)
    {
        double[] moved = [.. values];
        double[][] slopes = new double[values.Length][];
        for (int p = 0; p < values.Length; p++)
        {
            moved[p] = values[p] - Step;
            double[] below = Shares(moved);
            moved[p] = values[p] + Step;
            slopes[p] = Shares(moved);
            moved[p] = values[p];
            for (int cell = 0; cell < below.Length; cell++)
            {
                slopes[p][cell] = (slopes[p][cell] - below[cell]) / (2 * Step);
            }
        }

        return slopes;
    }

    /// <summary>The values that give these shares, in a model without blinks.</summary>
    public double[] ValuesOf(double[][] rows) =>
        [.. from split in Enumerable.Range(0, SplitCount) from row in rows select Math.Log(row.Skip(split + 1).Sum() / row[split])];
}
