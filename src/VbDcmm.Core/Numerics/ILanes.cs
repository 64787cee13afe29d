namespace VbDcmm.Numerics;

/// <summary>
/// One hardware vector of floats or doubles. A kernel generic over this is compiled afresh for each width and precision.
/// </summary>
internal unsafe interface ILanes<TSelf> where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract bool IsSingle { get; }

    static abstract TSelf Of(double value);

    /// <summary>The same bit pattern in every lane, from whichever argument fits the precision.</summary>
    static abstract TSelf OfBits(uint narrow, ulong wide);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator |(TSelf a, TSelf b);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract TSelf MulAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>The same with b in memory. Only so does the compiler make the load part of the instruction.</summary>
    static abstract TSelf MulAdd(TSelf a, TSelf* b, TSelf c);

    /// <summary>In each lane, a &lt; b ? then : otherwise.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary>In each lane, a &lt; b ? b : a, in one instruction where the processor has it.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf AddBits(TSelf a, TSelf b);

    static abstract TSelf SubtractBits(TSelf a, TSelf b);

    /// <summary>Shifts each lane's bits left by the length of the mantissa.</summary>
    static abstract TSelf ShiftIntoExponent(TSelf a);

    /// <summary>Shifts each lane's bits right by the length of the mantissa.</summary>
    static abstract TSelf ShiftFromExponent(TSelf a);
}
