namespace VbDcmm.Traces;

/// <summary>One of several even parts of an input: every <paramref name="Count"/>th item, starting with the <paramref name="Number"/>th.</summary>
/// <param name="Number">Counted from 1.</param>
/// <param name="Count">The number of parts.</param>
/// <param name="Input">A fingerprint of the whole input, where that is known; parts of different inputs do not merge.</param>
internal sealed record Shard(int Number, int Count, string? Input = null)
{
    public const int Limit = 10_000;

    /// <summary>Null if neither parameter is given.</summary>
    public static Shard? From(int? number, int? count) => (number, count) switch
    {
        (null, null) => null,
        ({ } own, { } all) when own >= 1 && own <= all && all <= Limit => new(own, all),
        _ => throw new VbDcmmException(
            "InvalidSetting", "-Shard", "It does not name one of -ShardCount parts.", $"Give both, with -Shard from 1 to -ShardCount, which is at most {Limit}."),
    };

    /// <summary>Whether the item at this position of the whole input, counted from 0, is ours.</summary>
    public bool Holds(long position) => position % Count == Number - 1;

    public override string ToString() => FormattableString.Invariant($"shard {Number} of {Count}");
}
