namespace VbDcmm.Markov;

/// <summary>
/// What a <see cref="SegmentedChain{TV}"/> needs to know of emissions. The hidden value sits on the frames' edges, so a
/// frame's density may depend on both of its ends. Each row of a block has an N x N matrix of vectors, in row order.
/// </summary>
internal unsafe interface IFrameModel<TV> where TV : unmanaged
{
    /// <summary>N.</summary>
    int Size { get; }

    /// <summary>Writes, for each row, the positive weight of going from i to j and emitting that frame.</summary>
    void Weigh(TV* signal, int rows, TV* weights);

    /// <summary>Takes the probability of each (i, j) in the rows that were last weighed. It is 0 in padding.</summary>
    void Collect(TV* signal, int rows, TV* posterior);
}
