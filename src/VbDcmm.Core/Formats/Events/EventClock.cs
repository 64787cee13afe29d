namespace VbDcmm.Formats.Events;

/// <summary>The times at which events start, which are only as good as they were stored and printed.</summary>
/// <param name="printed">In the file's unit.</param>
/// <param name="unit">That unit in seconds.</param>
internal sealed class EventClock(double[] printed, double unit)
{
    // Clampfit keeps its times in single precision.
    private const double StoredError = 2.5e-7;

    private const int Neighbours = 5, MostDecimals = 12;

    /// <summary>In seconds.</summary>
    public double this[int row] => printed[row] * unit;

    /// <summary>Whether a row starts elsewhere than where the one before it ends.</summary>
    /// <param name="row">Not the first.</param>
    /// <param name="durations">Each row's, in seconds.</param>
    public bool Jumps(int row, double[] durations)
    {
        double jump = Math.Abs(this[row] - this[row - 1] - durations[row - 1]), stored = StoredError * Math.Abs(this[row]);
        return jump > stored && jump > stored + (1.5 * unit * Math.Max(LastPlace(row, near => printed[near]), LastPlace(row, near => durations[near] / unit)));
    }

    public double Error(int row) => (StoredError * Math.Abs(this[row])) + (1.5 * unit * LastPlace(row, near => printed[near]));

    /// <summary>The finest decimal place that is in use about a row.</summary>
    private double LastPlace(int row, Func<int, double> value)
    {
        int first = Math.Max(0, row - Neighbours), count = Math.Min(printed.Length, row + Neighbours) - first;
        double[] near = [.. Enumerable.Range(first, count).Select(value).Where(double.IsFinite)];
        int decimals = 0;
        while (decimals < MostDecimals && near.Any(number => Math.Abs(number - Math.Round(number, decimals)) > 1e-13 * Math.Abs(number)))
        {
            decimals++;
        }

        return Math.Pow(10, -decimals);
    }
}
