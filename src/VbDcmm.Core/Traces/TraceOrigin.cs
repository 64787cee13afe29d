namespace VbDcmm.Traces;

/// <summary>A trace's place in its batch, which travels with it down a pipeline so that shards can be merged at the end.</summary>
internal sealed class TraceOrigin
{
    public Shard? Shard { get; init; }

    /// <summary>With <see cref="Shard"/>: its position in the whole input.</summary>
    public long Position { get; init; }

    /// <summary>The result file that it was loaded from, which a writer must then spare.</summary>
    public string? LoadedFrom { get; set; }

    /// <summary>Whether that file is a shard's.</summary>
    public bool IsMerged { get; set; }

    /// <summary>Set when it was loaded from shards of which some were missing. No merged result may be made from it.</summary>
    public VbDcmmException? Incomplete { get; set; }

    /// <summary>The faults that were saved just before it. They are no objects in the pipeline, but belong in errors.csv.</summary>
    public List<VbDcmmException> FaultsBefore { get; } = [];

    /// <summary>The same, after the last trace.</summary>
    public List<VbDcmmException> FaultsAfter { get; } = [];
}
