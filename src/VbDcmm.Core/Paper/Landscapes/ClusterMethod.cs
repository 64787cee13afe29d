namespace VbDcmm.Paper.Landscapes;

/// <summary>How arrows are clustered.</summary>
public enum ClusterMethod
{
    /// <summary>Least squared distance to each cluster's mean.</summary>
    KMeans,

    /// <summary>Least city-block distance to each cluster's median, which strays move less.</summary>
    KMedians,

    /// <summary>Arrows choose exemplars among themselves. The preference is scanned to reach each count.</summary>
    AffinityPropagation,
}
