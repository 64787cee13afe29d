namespace VbDcmm.Simulation;

/// <summary>One visit to a node. Times are in frames: frame t lasts from t to t + 1.</summary>
internal readonly record struct Stay(double Start, double End, int Node)
{
    /// <summary>The frames whose middle lies in the stay.</summary>
    public Range Frames => (int)Math.Ceiling(Start - 0.5)..(int)Math.Ceiling(End - 0.5);
}
