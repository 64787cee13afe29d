namespace VbDcmm.Numerics;

/// <summary>Counts the passes over frames that a fit makes, so that its time can be set beside its arithmetic.</summary>
internal sealed class PassTally
{
    private long passes, samples, multiplyAdds;

    public (long Passes, long Samples, long MultiplyAdds) Totals => (passes, samples, multiplyAdds);

    /// <summary>Each arc costs a multiply-add for every sample on the way forward, one on the way back, and one for its slope.</summary>
    public void Add(long sampleCount, int arcCount)
    {
        Interlocked.Increment(ref passes);
        Interlocked.Add(ref samples, sampleCount);
        Interlocked.Add(ref multiplyAdds, 3 * sampleCount * arcCount);
    }
}
