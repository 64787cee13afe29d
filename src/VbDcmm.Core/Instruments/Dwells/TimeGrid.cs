using System.Runtime.CompilerServices;

namespace VbDcmm.Instruments.Dwells;

/// <summary>
/// The first of the six neighbouring points of a <see cref="TimeGrid"/> that give the value at one time, and their weights.
/// </summary>
internal struct Stencil
{
    public const int Width = 6;

    public int First;
    public Weights Weight;

    [InlineArray(Width)]
    public struct Weights
    {
        private double first;
    }
}

/// <summary>
/// The times at which densities are tabulated, counted in dead times from the end of a dwell's first. There are pieces of even
/// steps: 0 to 1, 1 to 2, 2 to 4, 4 to 8 and so on. The densities have kinks at 1 and 2, so no stencil reaches across pieces.
/// </summary>
internal static class TimeGrid
{
    public const int Steps = 16, Points = Steps + 1;

    /// <summary>The pieces that are computed exactly.</summary>
    public const int ExactPieces = 2;

    public static int PieceOf(double time) => time < 1 ? 0 : Math.ILogB(time) + 1;

    /// <summary>Lagrange's interpolation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Stencil At(double time)
    {
        int piece = PieceOf(time);
        double place = Steps * (piece == 0 ? Math.Max(0, time) : Math.ScaleB(time, 1 - piece) - 1);
        int first = Math.Clamp((int)place + 1 - (Stencil.Width / 2), 0, Points - Stencil.Width);
        var stencil = new Stencil { First = (piece * Points) + first };
        for (int i = 0; i < Stencil.Width; i++)
        {
            double above = 1, below = 1;
            for (int j = 0; j < Stencil.Width; j++)
            {
                above *= j == i ? 1 : place - first - j;
                below *= j == i ? 1 : i - j;
            }

            stencil.Weight[i] = above / below;
        }

        return stencil;
    }
}
