using VbDcmm.Results.Molecules;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Paper.Evidence;

internal static class LevelPaths
{
    /// <summary>A noise-free trace that follows the given levels.</summary>
    public static FilteredTrace AsFiltered(byte[] levels, int levelCount) => new(
        new TimeTrace("path", levels.Select(level => level == 0 ? double.NaN : level), 0.1),
        [.. Enumerable.Range(1, levelCount).Select(level => (double)level)],
        new double[levelCount],
        levels);
}
