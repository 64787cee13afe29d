using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// While a thread has it open, each <see cref="TapedMatrix"/> that the thread makes reuses earlier cells, which are still in the cache.
/// None of them may be used after it is disposed of.
/// </summary>
internal sealed class MatrixPool : IDisposable
{
    // Shapes from earlier fits are forgotten once the pool holds this many cells.
    private const int MostCells = 1 << 21;

    [ThreadStatic]
    private static MatrixPool? own;

    private readonly Dictionary<int, Shelf> shelves = [];
    private long cellCount;
    private bool isOpen;

    public static MatrixPool Open()
    {
        own = own is { cellCount: < MostCells, isOpen: false } ? own : new();
        own.isOpen = true;
        return own;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Zeros(int length)
    {
        if (own is not { isOpen: true } pool)
        {
            return new double[length];
        }

        Shelf shelf = pool.shelves.TryGetValue(length, out Shelf? known) ? known : pool.shelves[length] = new();
        if (shelf.Taken == shelf.Arrays.Count)
        {
            shelf.Arrays.Add(new double[length]);
            pool.cellCount += length;
        }

        double[] cells = shelf.Arrays[shelf.Taken++];
        cells.AsSpan().Clear();
        return cells;
    }

    public void Dispose()
    {
        isOpen = false;
        foreach (Shelf shelf in shelves.Values)
        {
            shelf.Taken = 0;
        }
    }

    private sealed class Shelf
    {
        public List<double[]> Arrays { get; } = [];

        public int Taken { get; set; }
    }
}
