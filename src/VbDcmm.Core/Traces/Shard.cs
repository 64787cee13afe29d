namespace VbDcmm.Traces;

/// <summary>One of several even parts of one pass over an input: every Count-th trace, starting with the Number-th.</summary>
internal sealed class Shard(int number, int count)
{
    public const int Limit = 10_000;

    /// <summary>Counted from 1.</summary>
    public int Number => number;

    public int Count => count;

    /// <summary>A hash of the whole input, set once it has all gone by. Parts of different inputs do not merge.</summary>
    public ulong Input { get; set; }

    /// <summary>Null if neither parameter is given.</summary>
    public static Shard? From(int? number, int? count) => (number, count) switch
    {
        (null, null) => null,
        ({ } own, { } all) when own >= 1 && own <= all && all <= Limit => new(own, all),
        _ => throw new VbDcmmException(
            "InvalidSetting", "-Shard", "It does not name one of -ShardCount parts.",
                $"Give both, with -Shard from 1 to -ShardCount, which is at most {Limit}."),
    };

    public override string ToString() => FormattableString.Invariant($"shard {number} of {count}");
}
