using VbDcmm.Results;
using VbDcmm.Search.States;

namespace VbDcmm.Formats.Tables;

/// <summary>One lasting state of an ensemble, as states.csv, the report and HDF5 files give it. Its rates are rows of model.csv.</summary>
/// <param name="fit">The ensemble.</param>
/// <param name="index">From 0.</param>
internal sealed class StateRow(EnsembleFit fit, int index)
{
    private readonly Bounded? share = fit.Kinetics.Find(QuantityKey.Occupancy(index))?.Estimate;
    private readonly Quantity? life = fit.Kinetics.Find(QuantityKey.Lifetime(index));

    public string Name => fit.Name;

    public string? Condition => fit.Condition;

    public int State => index + 1;

    public double Occupancy => fit.Occupancy[index];

    public double? OccupancyLower => share?.KnownLower;

    public double? OccupancyUpper => share?.KnownUpper;

    /// <summary>Null where the state is never left, or there is only a limit.</summary>
    public double? Lifetime => IsLowerLimit ? null : life?.Estimate.Value;

    public double? LifetimeLower => life?.Estimate.KnownLower;

    public double? LifetimeUpper => IsLowerLimit ? null : life?.Estimate.KnownUpper;

    /// <summary>Whether the state was not seen to end, so that only LifetimeLower holds.</summary>
    public bool IsLowerLimit => life is { IsUnseen: true };

    public string Unit => fit.FrameTime is null ? "frames" : "s";

    public double RateSpread => fit.RateSpread.ElementAtOrDefault(index);

    /// <summary>The molecules that visit it.</summary>
    public int TraceCount => fit.Members.Events.VisitorsOf(index);

    /// <summary>Null unless the recordings are a channel's.</summary>
    public double? OpenProbability => fit.OpenProbabilityIn(index);

    public static StateRow[] Of(EnsembleFit fit) => [.. Enumerable.Range(0, fit.StateCount).Select(index => new StateRow(fit, index))];
}
