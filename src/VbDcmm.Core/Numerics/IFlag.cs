using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>A flag as a type, so that a kernel is compiled with it as a constant.</summary>
internal interface IFlag
{
    static abstract bool IsSet { get; }
}

internal readonly struct Yes : IFlag
{
    public static bool IsSet { [MethodImpl(MethodImplOptions.AggressiveInlining)] get => true; }
}

internal readonly struct No : IFlag
{
    public static bool IsSet { [MethodImpl(MethodImplOptions.AggressiveInlining)] get => false; }
}
