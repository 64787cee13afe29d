namespace VbDcmm.Formats.Trees;

/// <summary>A value in a JSON, MATLAB or HDF5 file. Its parts are read only when asked for, so what is not needed costs nothing.</summary>
internal abstract class Node
{
    /// <summary>The names of a record's fields.</summary>
    public virtual IEnumerable<string> Fields => [];

    /// <summary>The entries of a list. MATLAB cannot tell a record from a list of one, so a record lists itself.</summary>
    public virtual IEnumerable<Node> Items => [];

    public virtual string? Text => null;

    /// <summary>Null unless it is a number, a vector or a matrix.</summary>
    public virtual Matrix? Numbers => null;

    public double? Number => Numbers is { Values: [var only] } && double.IsFinite(only) ? only : null;

    /// <summary>Null unless the numbers stand in one row or one column.</summary>
    public double[]? Vector => Numbers is { } numbers && (numbers.Rows <= 1 || numbers.Columns <= 1) ? numbers.Values : null;

    /// <summary>A text or a number, as a name.</summary>
    public string? Name => Text is { } text ? (text.Length > 0 ? text : null) : Number?.ToString(System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>Whether it is an array of numbers, of any rank.</summary>
    public virtual bool IsArray => false;

    /// <summary>An array's dimensions, the fastest last.</summary>
    public virtual int[] Shape => [];

    /// <summary>Whether its own program lists the fastest dimension first, as MATLAB does.</summary>
    public virtual bool IsColumnMajor => false;

    public virtual bool HasTimestamps => false;

    /// <summary>Nanoseconds since the first value, for an array that stores a time with each.</summary>
    public virtual double[]? Timestamps => null;

    public virtual Node? this[string field] => null;

    /// <summary>All of an array's numbers; null if it is none.</summary>
    public virtual double[]? Flat() => null;

    /// <summary>Null unless there is such an attribute and it is text.</summary>
    public virtual string? Attribute(string name) => null;

    public virtual double? NumberAttribute(string name) => null;
}

/// <summary>Named values: a file's variables, or one element of a MATLAB struct array.</summary>
internal sealed class RecordNode(IReadOnlyList<string> names, Func<int, Node> valueAt) : Node
{
    public override IEnumerable<string> Fields => names;

    public override IEnumerable<Node> Items => [this];

    public override Node? this[string field] => names.Select((name, i) => name == field ? valueAt(i) : null).FirstOrDefault(value => value is not null);
}

/// <summary>Numbers, column after column.</summary>
internal sealed record Matrix(double[] Values, int Rows)
{
    public int Columns => Rows == 0 ? 0 : Values.Length / Rows;

    public double[] Column(int column) => Values[(column * Rows)..((column + 1) * Rows)];

    public double[] Row(int row) => [.. Enumerable.Range(0, Columns).Select(column => Values[(column * Rows) + row])];

    /// <summary>So many series, whichever way the matrix lies; null if neither side is of that length.</summary>
    public double[][]? Series(int count) => Values.Length == 0 ? [.. Enumerable.Repeat(Values, count)]
        : Columns == count ? [.. Enumerable.Range(0, count).Select(Column)]
        : Rows == count ? [.. Enumerable.Range(0, count).Select(Row)] : null;
}
