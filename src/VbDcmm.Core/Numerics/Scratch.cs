using System.Runtime.InteropServices;

namespace VbDcmm.Numerics;

/// <summary>Unmanaged working memory for a kernel: aligned for any vector, not cleared, and freed at once on disposal.</summary>
internal sealed unsafe class Scratch : IDisposable
{
    private readonly List<nint> blocks = [];

    public T* Take<T>(long count) where T : unmanaged
    {
        void* block = NativeMemory.AlignedAlloc(checked((nuint)(Math.Max(count, 1) * sizeof(T))), 64);
        blocks.Add((nint)block);
        return (T*)block;
    }

    public void Dispose()
    {
        foreach (nint block in blocks)
        {
            NativeMemory.AlignedFree((void*)block);
        }

        blocks.Clear();
    }
}
