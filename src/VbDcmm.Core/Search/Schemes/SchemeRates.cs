using VbDcmm.Kinetics.Schemes;
using VbDcmm.Numerics;
using VbDcmm.Results;
using VbDcmm.Traces;

namespace VbDcmm.Search.Schemes;

/// <summary>A fitted scheme's rates as rows: each step under each condition. Two routes between the same nodes make one row.</summary>
internal static class SchemeRates
{
    /// <exception cref="VbDcmmException">There are too few recordings to resample.</exception>
    public static SchemeRate[] Of(SchemeFit fit, Bootstrap? bootstrap = null)
    {
        if (bootstrap is not null && fit.RecordingCount < Bootstrap.FewestMolecules)
        {
            throw Bootstrap.NeedsMolecules(fit.Name, fit.RecordingCount);
        }

        return
        [
            .. from condition in fit.Conditions
               from steps in fit.Scheme.Arrows.GroupBy(step => (step.From, step.To))
               let row = Row(fit, condition, [.. steps])
               select bootstrap is null || !(row.Rate > 0) ? row : Resampled(row, fit, [.. steps], bootstrap),
        ];
    }

    private static SchemeRate Row(SchemeFit fit, SchemeCondition condition, SchemeStep[] steps)
    {
        (KineticScheme scheme, int from, int to) = (fit.Scheme, steps[0].From, steps[0].To);
        Limits limits = fit.Estimate.OfRate(steps, condition.Variables);
        Bounded? own = Array.Find(fit.Points, point => (point.From, point.To) == (from, to) && point.Variables.Equals(condition.Variables))?.Estimate;
        return new(fit.Name, scheme.Nodes[from], scheme.Nodes[to], fit.Unit)
        {
            Condition = condition.LabelAmong(fit.Conditions),
            Variables = condition.Variables,
            Kind = scheme.NodeLevels[from] == scheme.NodeLevels[to] ? RateKind.Switch : RateKind.Transition,
            Rate = Math.Exp(limits.Value),
            Lower = Math.Exp(limits.Lower),
            Upper = Math.Exp(limits.Upper),
            MeasuredRate = own?.Value,
            MeasuredLower = own?.Lower,
            MeasuredUpper = own?.Upper,
            Interval = fit.Estimate.Scatter is { HasRepeats: true } ? IntervalMethod.Molecules : IntervalMethod.Variational,
        };
    }

    /// <summary>
    /// Never narrower than the fit's own limits: a rate may rest on a condition with one molecule, which resampling finds no fault with.
    /// </summary>
    private static SchemeRate Resampled(SchemeRate row, SchemeFit fit, SchemeStep[] steps, Bootstrap bootstrap)
    {
        double[] slopes = fit.Estimate.SlopesOfRate(steps, row.Variables);
        double[] influences = Array.ConvertAll(fit.Influences, own => own.Zip(slopes, (shift, slope) => shift * slope).Sum());
        double mean = RowMath.Sum(influences) / influences.Length, error = fit.Estimate.OfRate(steps, row.Variables).StandardError;
        return bootstrap.Limits(row.Rate, error, Array.ConvertAll(influences, influence => (float)(influence - mean))) is { } limits
            ? row with
            {
                Lower = Math.Min(row.Lower, limits.Lower),
                Upper = Math.Max(row.Upper, limits.Upper),
                Interval = IntervalMethod.Bootstrap,
            }
            : row;
    }
}
