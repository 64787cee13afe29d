using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// The memory of the <see cref="TapedMatrix"/> that a thread makes while it has the pool open: aligned, close together, and used
/// again at the next pass. None of them may be used after it is disposed of.
/// </summary>
internal sealed unsafe class MatrixPool : IDisposable
{
    private const int BlockCells = 1 << 18, MostKeptBlocks = 8, Alignment = 64;

    [ThreadStatic]
    private static MatrixPool? own;

    private readonly List<double[]> blocks = [];
    private int opened;
    private double* next, end;
    private bool isOpen;

    public static MatrixPool Open()
    {
        own ??= new();
        own.isOpen = own.isOpen ? throw new InvalidOperationException("This thread's pool of matrices is open already.") : true;
        return own;
    }

    /// <param name="length">A whole number of the widest vectors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double* Zeros(int length)
    {
        MatrixPool pool = own is { isOpen: true } ? own : throw new InvalidOperationException("No pool of matrices is open.");
        if (pool.end - pool.next < length)
        {
            pool.OpenBlock(length);
        }

        double* cells = pool.next;
        pool.next += length;
        new Span<double>(cells, length).Clear();
        return cells;
    }

    /// <summary>Gives back the cells that were taken last, so that the next matrix finds them in the cache.</summary>
    public static void TakeBack(double* cells) => own!.next = cells;

    public void Dispose()
    {
        (isOpen, opened) = (false, 0);
        next = end = null;
        blocks.RemoveAll(block => block.Length > BlockCells + Alignment);
        blocks.RemoveRange(Math.Min(MostKeptBlocks, blocks.Count), Math.Max(0, blocks.Count - MostKeptBlocks));
    }

    private void OpenBlock(int length)
    {
        int size = Math.Max(length, BlockCells);
        if (opened == blocks.Count || size > BlockCells)
        {
            blocks.Insert(opened, GC.AllocateUninitializedArray<double>(size + Alignment, pinned: true));
        }

        next = (double*)(((nint)Unsafe.AsPointer(ref blocks[opened++][0]) + Alignment - 1) & -Alignment);
        end = next + size;
    }
}
