using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>Working memory for a kernel: aligned for any vector, not cleared, and given back at once on disposal.</summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const int Alignment = 64, ArenaSize = 1 << 20, MostSpares = 4;

    // Blocks up to this size are pooled, since a fit asks for them at every pass and fresh pages are slow.
    private const int LargestPooled = 1 << 25;

    // Small needs are cut from blocks that a thread keeps, warm in the cache, from trace to trace: one for each Scratch open at once.
    [ThreadStatic]
    private static Stack<byte[]>? spares;

    private byte[]? arena;
    private long used;
    private List<nint>? blocks;
    private List<GCHandle>? pooled;

    public T* Take<T>(long count) where T : unmanaged => (T*)TakeBytes(checked(Math.Max(count, 1) * sizeof(T)));

    public T* TakeCleared<T>(long count) where T : unmanaged
    {
        T* block = Take<T>(count);
        NativeMemory.Clear(block, (nuint)(count * sizeof(T)));
        return block;
    }

    public void Dispose()
    {
        pooled?.ForEach(Return);
        blocks?.ForEach(block => NativeMemory.AlignedFree((void*)block));
        if (arena is not null && (spares ??= new()).Count < MostSpares)
        {
            spares.Push(arena);
        }

        (arena, blocks, pooled, used) = (null, null, null, 0);
    }

    private static void Return(GCHandle pin)
    {
        var block = (byte[])pin.Target!;
        pin.Free();
        ArrayPool<byte>.Shared.Return(block);
    }

    private void* TakeBytes(long size)
    {
        size = (size + Alignment - 1) & -Alignment;
        if (used + size > ArenaSize && size + Alignment <= LargestPooled)
        {
            var pin = GCHandle.Alloc(ArrayPool<byte>.Shared.Rent((int)size + Alignment), GCHandleType.Pinned);
            (pooled ??= []).Add(pin);
            return (void*)((pin.AddrOfPinnedObject() + Alignment - 1) & -Alignment);
        }

        if (used + size > ArenaSize)
        {
            void* block = NativeMemory.AlignedAlloc((nuint)size, Alignment);
            (blocks ??= []).Add((nint)block);
            return block;
        }

        arena ??= spares is { Count: > 0 } ? spares.Pop() : GC.AllocateUninitializedArray<byte>(ArenaSize + Alignment, pinned: true);
        used += size;
        return (byte*)(((nint)Unsafe.AsPointer(ref arena[0]) + Alignment - 1) & -Alignment) + used - size;
    }
}
