using OxyPlot;

namespace VbDcmm.Figures.Drawing;

/// <summary>Colours that colour-blind readers can tell apart: Okabe and Ito's for states, Paul Tol's muted set for paths, viridis for heat.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = Rgb(0x1A1A1A), Grey = Rgb(0x707070), Pale = Rgb(0xB8BDC4),
        Donor = Rgb(0x44AA99), Acceptor = Rgb(0x882255), Accent = Rgb(0x332288);

    /// <summary>A measured trace: dark enough to read, and lighter than the path that is drawn on it.</summary>
    public static readonly OxyColor Signal = Rgb(0x8F9BAD);

    private static readonly uint[] States = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x555555, 0xC9BC1F];
    private static readonly uint[] Paths = [0x332288, 0xCC6677, 0x44AA99, 0x999933, 0xAA4499, 0x117733, 0x88CCEE, 0x882255, 0xDDCC77];
    private static readonly uint[] Viridis = [0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725];

    /// <summary>The colour of a state or basin, counted from 1: the same in every figure and in the report.</summary>
    public static OxyColor State(int state) => Rgb(States[(state - 1) % States.Length]);

    /// <summary>The colour of a pair of clusters, counted from 1.</summary>
    public static OxyColor Path(int path) => Rgb(Paths[(path - 1) % Paths.Length]);

    public static OxyColor Heat(double share)
    {
        double place = Math.Clamp(share, 0, 1) * (Viridis.Length - 1);
        int below = Math.Min((int)place, Viridis.Length - 2);

        // Interpolation rounds the opacity down at times.
        return OxyColor.FromAColor(255, OxyColor.Interpolate(Rgb(Viridis[below]), Rgb(Viridis[below + 1]), place - below));
    }

    public static OxyColor Faint(OxyColor color) => OxyColor.FromAColor(165, color);

    public static string Hex(OxyColor color) => $"#{color.R:x2}{color.G:x2}{color.B:x2}";

    private static OxyColor Rgb(uint value) => OxyColor.FromUInt32(0xFF000000 | value);
}
