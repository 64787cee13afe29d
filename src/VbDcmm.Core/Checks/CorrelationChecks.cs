namespace VbDcmm.Checks;

/// <summary>Judges correlations over a range of lags.</summary>
internal static class CorrelationChecks
{
    /// <summary>A share of the signal's variance.</summary>
    public const double AutocorrelationTolerance = 0.1;

    /// <summary>Whether the signal relaxes as its copies do. The data's correlogram comes first.</summary>
    public static ModelCheck? Autocorrelation(CheckContext context, Correlogram[] signals, string moreAdvice = "") => Correlations(
        context,
        context.Row("Autocorrelation", CheckSubject.Kinetics, null, $"The signal does not relax as the model says. Try {context.MoreStates}.{moreAdvice}"),
        "Correlation of the signal",
        [.. signals[0].Lags.Select((lag, index) => (lag, Array.ConvertAll(signals, signal => signal.Covariance(index) / signal.Variance)))],
        AutocorrelationTolerance);

    public static ModelCheck? Correlations(CheckContext context, ModelCheck row, string quantity, (int Lag, double[] Values)[] points, double tolerance)
    {
        CheckCurve curve =
            CheckCurve.Of($"Lag ({context.TimeUnit})", CheckCurve.Correlation, points.Select(point => (point.Lag * context.Resolution, point.Values)));
        return Comparison.Judge(
            row with { Curve = curve with { LogX = true } },
            points.Select(point => new CheckPoint($"{quantity} over {context.Time(point.Lag)}", point.Values, tolerance)));
    }
}
