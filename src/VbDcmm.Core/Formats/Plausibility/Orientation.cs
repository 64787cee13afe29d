namespace VbDcmm.Formats.Plausibility;

/// <summary>Tells which way time runs in a table: a frame is more like the next frame than like the next molecule.</summary>
internal static class Orientation
{
    /// <summary>Steps one way must be below this share of the steps the other way to tell.</summary>
    public const double ClearRatio = 0.75;

    /// <summary>So many times more columns than rows, with too few rows to be frames, is a table on its side too.</summary>
    public const int ClearShape = 5;

    private const int RowsJudged = 200, ColumnsJudged = 2000;

    /// <summary>True if each row is a series, false if each column is, and null if the values do not tell.</summary>
    public static bool? RowsAreSeries(int rows, int columns, Func<int, int, double> cell)
    {
        if (columns < SeriesTraits.FewestFrames)
        {
            return false;
        }

        bool isFlat = columns >= ClearShape * rows;
        if (isFlat && rows < SeriesTraits.FewestFrames / 2)
        {
            return true;
        }

        // The first row and column may hold labels or times.
        double along = 0, down = 0;
        for (int row = 1; row < Math.Min(rows, RowsJudged) - 1; row++)
        {
            for (int column = 1; column < Math.Min(columns, ColumnsJudged) - 1; column++)
            {
                (double across, double below) = (Math.Abs(cell(row, column + 1) - cell(row, column)), Math.Abs(cell(row + 1, column) - cell(row, column)));
                if (double.IsFinite(across + below))
                {
                    along += across;
                    down += below;
                }
            }
        }

        double ratio = along / down;
        return ratio < ClearRatio ? true
            : ratio > 1 / ClearRatio ? false
            : isFlat && rows < SeriesTraits.FewestFrames ? true
            : null;
    }
}
