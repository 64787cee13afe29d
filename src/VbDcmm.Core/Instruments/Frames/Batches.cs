using VbDcmm.Markov.Frames;

namespace VbDcmm.Instruments.Frames;

/// <summary>A stretch of one recording's samples, which runs in one lane.</summary>
internal sealed record Piece(int Recording, int Start, int Length, bool IsLast);

/// <summary>The pieces that share a vector, and the frames that they all run for.</summary>
internal sealed record Batch(int Index, Piece[] Pieces, int Frames)
{
    public bool IsCut => Pieces.Any(piece => piece.Start > 0 || !piece.IsLast);
}

/// <summary>Deals recordings into vector lanes, cutting them where whole ones would leave the lanes idle. The thread count plays no part.</summary>
internal static class Batches
{
    // Joining pieces costs about as much as leaving this share of the lanes idle.
    private const double LeastUse = 0.55;

    // The forward vectors of a longer piece would not stay in the cache.
    private const int LongestPiece = 16384;

    // Cut recordings make a batch for every so many frames, up to a number that keeps several threads busy.
    private const int FramesPerBatch = 50_000, EnoughBatches = 4;

    /// <param name="lengths">Each recording's samples, longest first.</param>
    /// <param name="lanes">The lanes of a vector.</param>
    public static Batch[] Of(int[] lengths, int lanes)
    {
        int limit = PieceLength(lengths, lanes);
        IEnumerable<Piece> pieces =
            from recording in Enumerable.Range(0, lengths.Length)
            from part in Enumerable.Range(0, PieceCount(lengths[recording], limit))
            let left = lengths[recording] - (part * limit)
            select new Piece(recording, part * limit, Math.Min(left, limit), IsLast: left <= limit);
        return [.. pieces.OrderByDescending(piece => piece.Length).Chunk(lanes).Select((part, index) => new Batch(index, part, Block.RoundUp(part[0].Length)))];
    }

    private static int PieceCount(int length, int limit) => (length + limit - 1) / limit;

    private static int PieceLength(int[] lengths, int lanes)
    {
        long total = lengths.Sum(length => (long)length);
        long slots = lanes * lengths.Chunk(lanes).Sum(batch => (long)batch[0]);
        if (total >= LeastUse * slots && lengths[0] <= LongestPiece)
        {
            return LongestPiece;
        }

        int wanted = lanes * (int)Math.Min(EnoughBatches, total < FramesPerBatch / 5 ? 1 : 2 * (1 + (total / (2 * FramesPerBatch))));
        int shortest = Block.RoundUp((int)Math.Min(LongestPiece, (total / wanted) + 1));
        int limit = shortest;
        while (limit < Math.Min(LongestPiece, 2 * shortest) && lengths.Sum(length => PieceCount(length, limit)) > wanted)
        {
            limit = Block.RoundUp(limit + 1 + (limit / 64));
        }

        return limit;
    }
}
