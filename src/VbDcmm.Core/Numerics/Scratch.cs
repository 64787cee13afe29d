using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>Working memory for a kernel: aligned for any vector, not cleared, and given back at once on disposal.</summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const int Alignment = 64, ArenaSize = 1 << 20;

    // Small needs are cut from one block for each thread, which stays warm in the cache from trace to trace.
    [ThreadStatic]
    private static byte[]? spare;

    private byte[]? arena;
    private long used;
    private List<nint>? blocks;

    public T* Take<T>(long count) where T : unmanaged => (T*)TakeBytes(checked(Math.Max(count, 1) * sizeof(T)));

    public void Dispose()
    {
        blocks?.ForEach(block => NativeMemory.AlignedFree((void*)block));
        spare = arena ?? spare;
        (arena, blocks, used) = (null, null, 0);
    }

    private void* TakeBytes(long size)
    {
        size = (size + Alignment - 1) & -Alignment;
        if (used + size > ArenaSize)
        {
            void* block = NativeMemory.AlignedAlloc((nuint)size, Alignment);
            (blocks ??= []).Add((nint)block);
            return block;
        }

        if (arena is null)
        {
            (arena, spare) = (spare ?? GC.AllocateUninitializedArray<byte>(ArenaSize + Alignment, pinned: true), null);
        }

        used += size;
        return (byte*)(((nint)Unsafe.AsPointer(ref arena[0]) + Alignment - 1) & -Alignment) + used - size;
    }
}
