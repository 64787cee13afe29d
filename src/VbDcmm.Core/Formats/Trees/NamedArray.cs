using System.IO.Enumeration;
using static System.FormattableString;

namespace VbDcmm.Formats.Trees;

/// <summary>An array of numbers somewhere in an HDF5, NetCDF-4 or MAT file. Its values are read only when asked for.</summary>
/// <param name="Path">The names that lead to it, between slashes.</param>
/// <param name="Node">The array itself.</param>
internal sealed record NamedArray(string Path, Node Node)
{
    private const int MostObjects = 100_000;
    private const double UsualFill = 9.969209968386869e36;

    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    public string Group => Path[..^Name.Length];

    /// <summary>Without the dimensions of size 1, the fastest last.</summary>
    public int[] Shape { get; } = [.. Node.Shape.Where(size => size != 1)];

    public double Count => Shape.Aggregate(1.0, (product, size) => product * size);

    /// <summary>The arrays of more than one number, in the file's order.</summary>
    public static List<NamedArray> All(TraceContent content)
    {
        List<NamedArray> arrays = [];
        int seen = 0;
        void Walk(string path, Node node, int depth)
        {
            content.Cancellation.ThrowIfCancellationRequested();

            // Links may lead in a circle.
            if (++seen > MostObjects || depth > ReadLimits.Nesting)
            {
                throw depth > ReadLimits.Nesting
                    ? ReadLimits.Exceeded(content.Source, "groups within each other", ReadLimits.Nesting)
                    : ReadLimits.Exceeded(content.Source, "objects", MostObjects);
            }

            if (node.IsArray)
            {
                arrays.Add(new(path.TrimStart('/'), node));
                return;
            }

            string[] fields = [.. node.Fields];
            foreach ((string name, Node child) in fields.Length > 0 ? fields.Select(field => (field, node[field]!)) : Entries(node))
            {
                Walk($"{path}/{name}", child, depth + 1);
            }
        }

        Walk("", content.Tree!, depth: 0);
        return [.. arrays.Where(array => array.Count > 1)];
    }

    public static string List(IReadOnlyCollection<NamedArray> arrays) => arrays.Count == 0
        ? "no arrays of numbers"
        : string.Join(", ", arrays.Take(30)) + (arrays.Count > 30 ? Invariant($" and {arrays.Count - 30} more") : "");

    /// <summary>Those that a name picks: by path, else by the group that holds them, else by their own name. Wildcards are allowed.</summary>
    public static NamedArray[] Pick(IReadOnlyList<NamedArray> arrays, string choice)
    {
        string pattern = choice.Trim('/');
        static bool Like(string pattern, string text) => FileSystemName.MatchesSimpleExpression(pattern, text);
        Func<NamedArray, bool>[] ways =
        [
            array => array.Path == pattern,
            array => Like(pattern, array.Path) || Like(pattern, array.Path.Replace('/', '.')),
            array => Like($"{pattern}/*", array.Path) || Like($"{pattern}.*", array.Path.Replace('/', '.')),
            array => Like(pattern, array.Name),
        ];
        return ways.Select(way => arrays.Where(way).ToArray()).FirstOrDefault(picked => picked.Length > 0) ?? [];
    }

    /// <summary>Its numbers, with NetCDF's ways to mark missing values and to pack numbers undone.</summary>
    public double[] Values(TraceContent content)
    {
        if (Node.Attribute("Kind") == "TimeTags")
        {
            throw content.Fault(TraceReader.PhotonFile, $"Its '{Path}' holds the times of photons, not frames.", "Read it with Import-PhotonStream.");
        }

        double[] values = Node.Flat() ?? throw content.Damaged($"Its '{Path}' holds numbers of a kind that cannot be read.");
        double fill = Node.NumberAttribute("_FillValue") ?? Node.NumberAttribute("missing_value") ?? UsualFill;
        double scale = Node.NumberAttribute("scale_factor") ?? 1, offset = Node.NumberAttribute("add_offset") ?? 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = (values[i] * scale) + offset;
            values[i] = values[i] != fill && double.IsFinite(value) ? value : double.NaN;
        }

        return values;
    }

    public override string ToString() => $"{Path} [{string.Join(" x ", Node.IsColumnMajor ? Shape.Reverse() : Shape)}]";

    // A record lists itself, and an empty one must not be walked again.
    private static IEnumerable<(string, Node)> Entries(Node list) => list.Items.Where(item => item != list).Select((item, i) => (Invariant($"{i + 1}"), item));
}
