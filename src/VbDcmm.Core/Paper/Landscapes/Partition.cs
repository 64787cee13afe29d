namespace VbDcmm.Paper.Landscapes;

/// <summary>What any clustering method hands over to be paired and judged.</summary>
/// <param name="Labels">Each point's cluster, from 0. No cluster is empty.</param>
/// <param name="Centres">Each cluster's centre.</param>
internal sealed record Partition(int[] Labels, double[][] Centres)
{
    /// <summary>The preference at which affinity propagation gave it.</summary>
    public double? Preference { get; init; }

    /// <summary>The indices of each cluster's points.</summary>
    public int[][] Members()
    {
        ILookup<int, int> members = Enumerable.Range(0, Labels.Length).ToLookup(point => Labels[point]);
        return [.. Enumerable.Range(0, Centres.Length).Select(cluster => members[cluster].ToArray())];
    }
}
