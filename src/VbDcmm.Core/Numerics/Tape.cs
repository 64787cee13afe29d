using System.Runtime.CompilerServices;

namespace VbDcmm.Numerics;

/// <summary>
/// Matrix algebra that remembers its steps, so that slopes in its results can be carried back to its inputs (reverse-mode
/// differentiation). A matrix may be added to until it is first used.
/// </summary>
internal sealed class Tape
{
    // The exponential's series is cut at this degree, within this norm: the first term left out is 1e-11.
    private const int Degree = 8;
    private const double SeriesNorm = 0.25;

    private readonly Stack<Action> steps = [];

    public static TapedMatrix Identity(int size) => TapedMatrix.Of(size, size, (row, column) => row == column ? 1 : 0);

    public static int[] Range(int start, int count) => [.. Enumerable.Range(start, count)];

    /// <summary>Carries back all the slopes that were put into results. Once only.</summary>
    public void Backward()
    {
        while (steps.TryPop(out Action? step))
        {
            step();
        }
    }

    /// <summary>Adds a multiple of one matrix to another.</summary>
    public TapedMatrix Add(TapedMatrix target, TapedMatrix addend, double factor = 1)
    {
        target.Add(addend, factor);
        if (!addend.IsConstant)
        {
            steps.Push(() => addend.Slope.Add(target.Slope, factor));
        }

        return target;
    }

    public TapedMatrix Scaled(TapedMatrix matrix, double factor) => Add(new(matrix.Rows, matrix.Columns), matrix, factor);

    public TapedMatrix Product(TapedMatrix left, TapedMatrix right, double factor = 1)
    {
        var result = new TapedMatrix(left.Rows, right.Columns);
        result.AddProduct(left, right, factor);
        steps.Push(() =>
        {
            if (!left.IsConstant)
            {
                left.Slope.AddProductWithTranspose(result.Slope, right, factor);
            }

            if (!right.IsConstant)
            {
                right.Slope.AddProduct(left, result.Slope, factor, transposeLeft: true);
            }
        });
        return result;
    }

    /// <summary>Some rows and columns of a matrix.</summary>
    public TapedMatrix Take(TapedMatrix source, int[] rows, int[] columns)
    {
        var result = new TapedMatrix(rows.Length, columns.Length);
        Exchange(source, rows, columns, result, 1, intoWhole: false);
        steps.Push(() => Exchange(source.Slope, rows, columns, result.Slope, 1, intoWhole: true));
        return result;
    }

    /// <summary>Adds a multiple of a block to some rows and columns of a matrix.</summary>
    public TapedMatrix Put(TapedMatrix target, int[] rows, int[] columns, TapedMatrix block, double factor = 1)
    {
        Exchange(target, rows, columns, block, factor, intoWhole: true);
        steps.Push(() => Exchange(target.Slope, rows, columns, block.Slope, factor, intoWhole: false));
        return target;
    }

    /// <summary>Not finite if the matrix is singular.</summary>
    public TapedMatrix Inverse(TapedMatrix matrix)
    {
        TapedMatrix result = GaussJordan(matrix);
        steps.Push(() =>
        {
            var half = new TapedMatrix(matrix.Rows, matrix.Rows);
            half.AddProduct(result, result.Slope, transposeLeft: true);
            matrix.Slope.AddProductWithTranspose(half, result, -1);
        });
        return result;
    }

    /// <summary>exp(time x matrix) - 1, in which slow rates keep their digits beside fast ones.</summary>
    public TapedMatrix ExpMinusOne(TapedMatrix matrix, double time)
    {
        double norm = matrix.Norm() * time / SeriesNorm;
        int halvings = norm > 1 && double.IsFinite(norm) ? Math.ILogB(norm) + 1 : 0;
        TapedMatrix small = Scaled(matrix, Math.ScaleB(time, -halvings));
        TapedMatrix sum = Scaled(small, 1.0 / Degree);
        for (int order = Degree - 1; order >= 1; order--)
        {
            sum = Add(Product(small, sum, 1.0 / order), small, 1.0 / order);
        }

        for (int i = 0; i < halvings; i++)
        {
            sum = Doubled(sum);
        }

        return sum;
    }

    /// <summary>From <see cref="ExpMinusOne"/> over one time, the same over twice that time.</summary>
    public TapedMatrix Doubled(TapedMatrix change) => Add(Product(change, change), change, 2);

    /// <summary>The start and its next so many images under 1 + change, one below the other.</summary>
    public TapedMatrix Orbit(TapedMatrix start, TapedMatrix change, int count)
    {
        var result = new TapedMatrix(start.Rows * (count + 1), start.Columns);
        var now = new TapedMatrix(start.Rows, start.Columns);
        var next = new TapedMatrix(start.Rows, start.Columns);
        int length = start.Rows * start.Stride;
        now.Add(start, 1);
        for (int i = 0; i <= count; i++, (now, next) = (next, now))
        {
            now.Cells[..length].CopyTo(result.Cells[(i * length)..]);
            now.Cells.CopyTo(next.Cells);
            next.AddProduct(now, change);
        }

        steps.Push(() =>
        {
            // Each block of 'later' is the slope in the image that follows the same block of the result.
            TapedMatrix transposed = change.Transposed();
            var later = new TapedMatrix(result.Rows, result.Columns);
            now.Cells.Clear();
            for (int i = count; i >= 0; i--, (now, next) = (next, now))
            {
                now.Cells[..length].CopyTo(later.Cells[(i * length)..]);
                result.Slope.Cells.Slice(i * length, length).CopyTo(next.Cells);
                next.Add(now, 1);
                next.AddProduct(now, transposed);
            }

            start.Slope.Add(now, 1);
            change.Slope.AddProduct(result, later, transposeLeft: true);
        });
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Exchange(TapedMatrix whole, int[] rows, int[] columns, TapedMatrix block, double factor, bool intoWhole)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
            {
                if (intoWhole)
                {
                    whole[rows[i], columns[j]] += factor * block[i, j];
                }
                else
                {
                    block[i, j] += factor * whole[rows[i], columns[j]];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TapedMatrix GaussJordan(TapedMatrix matrix)
    {
        int n = matrix.Rows;
        var work = new TapedMatrix(n, n);
        work.Add(matrix, 1);
        TapedMatrix inverse = TapedMatrix.Of(n, n, (row, column) => row == column ? 1 : 0, isConstant: false);
        for (int column = 0; column < n; column++)
        {
            int pivot = column;
            for (int row = column + 1; row < n; row++)
            {
                pivot = Math.Abs(work[row, column]) > Math.Abs(work[pivot, column]) ? row : pivot;
            }

            double scale = 1 / work[pivot, column];
            for (int j = 0; j < n; j++)
            {
                (work[pivot, j], work[column, j]) = (work[column, j], work[pivot, j] * scale);
                (inverse[pivot, j], inverse[column, j]) = (inverse[column, j], inverse[pivot, j] * scale);
            }

            for (int row = 0; row < n; row++)
            {
                double factor = row == column ? 0 : work[row, column];
                if (factor != 0)
                {
                    work.AddRow(row, column, -factor);
                    inverse.AddRow(row, column, -factor);
                }
            }
        }

        return inverse;
    }
}
