namespace VbDcmm.Figures.Drawing;

/// <summary>Outlines the parts of a grid that reach a height, by marching squares.</summary>
internal static class Contours
{
    /// <summary>Closed rings, each ended by NaN, for a mark of <see cref="MarkStyle.Area"/>.</summary>
    /// <param name="heights">The value of each cell, as [x][y]. NaN counts as low.</param>
    /// <param name="threshold">The least height that is inside.</param>
    /// <param name="locate">Gives the point for a place on the grid, where cell i runs from i to i + 1.</param>
    public static List<Datum> Rings(double[][] heights, double threshold, Func<double, double, Datum> locate)
    {
        double At((int X, int Y) cell) =>
            cell.X >= 0 && cell.X < heights.Length && cell.Y >= 0 && cell.Y < heights[0].Length ? heights[cell.X][cell.Y] : double.NaN;

        // A crossing lies between a cell that is inside and its neighbour that is not. Each leads to the next one round the ring.
        Dictionary<((int X, int Y) In, (int X, int Y) Out), ((int X, int Y) In, (int X, int Y) Out)> next = [];
        for (int x = -1; x < heights.Length; x++)
        {
            for (int y = -1; y < heights[0].Length; y++)
            {
                bool inside = At((x, y)) >= threshold;
                if (inside == At((x + 1, y)) >= threshold && inside == At((x + 1, y + 1)) >= threshold && inside == At((x, y + 1)) >= threshold)
                {
                    continue;
                }

                (int, int)[] corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
                bool Inside(int corner) => At(corners[corner % 4]) >= threshold;
                foreach (int side in Enumerable.Range(0, 4).Where(side => Inside(side) && !Inside(side + 1)))
                {
                    int back = Enumerable.Range(side + 1, 3).First(corner => Inside(corner + 1));
                    next[(corners[side], corners[(side + 1) % 4])] = (corners[(back + 1) % 4], corners[back % 4]);
                }
            }
        }

        List<Datum> rings = [];
        foreach (var start in next.Keys.ToArray().Where(next.ContainsKey))
        {
            for (var crossing = start; next.Remove(crossing, out var following); crossing = following)
            {
                // At the grid's border the ring follows the edge of the last cell.
                (double high, double low) = (At(crossing.In), At(crossing.Out));
                double share = double.IsNaN(low) ? 0.5 : (high - threshold) / (high - low);
                rings.Add(locate(0.5 + double.Lerp(crossing.In.X, crossing.Out.X, share), 0.5 + double.Lerp(crossing.In.Y, crossing.Out.Y, share)));
                if (following.In == crossing.In && double.IsNaN(low) && double.IsNaN(At(following.Out)))
                {
                    // Where two borders meet, it goes round the cell's corner.
                    rings.Add(locate(0.5 + ((crossing.Out.X + following.Out.X) / 2.0), 0.5 + ((crossing.Out.Y + following.Out.Y) / 2.0)));
                }
            }

            rings.Add(new(double.NaN, double.NaN));
        }

        return rings;
    }
}
