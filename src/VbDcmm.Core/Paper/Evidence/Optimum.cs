using VbDcmm.Markov;

namespace VbDcmm.Paper.Evidence;

/// <summary>Where a start ended.</summary>
/// <param name="Counts">W - u, as <see cref="ChainTable.Values"/>.</param>
/// <param name="Bound">The bound there.</param>
/// <param name="Passes">The passes that it took.</param>
/// <param name="StopReason">Why it ended.</param>
internal sealed record Optimum(double[] Counts, double Bound, int Passes, StopReason StopReason);
