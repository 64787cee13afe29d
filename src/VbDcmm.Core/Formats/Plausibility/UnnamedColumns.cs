using VbDcmm.Formats.Delimited;
using static System.FormattableString;
using static VbDcmm.Formats.Plausibility.SeriesTraits;

namespace VbDcmm.Formats.Plausibility;

/// <summary>
/// Tells one molecule's columns apart by their values: time never falls, a constant is no channel, an idealisation moves in steps,
/// and FRET is the ratio of two others.
/// </summary>
internal sealed class UnnamedColumns
{
    public const int MostColumns = 8;

    /// <summary>A stored FRET may be rounded to two digits, and be clipped or zeroed in dark frames.</summary>
    public const double RatioTolerance = 0.01, LeastRatioShare = 0.5;

    /// <summary>An idealisation accounts for at least this share of its signal's variance, even under hum and drift.</summary>
    public const double LeastExplained = 0.1;

    private readonly List<Column> rest;

    private UnnamedColumns(IEnumerable<Column> columns) => rest = [.. columns];

    public Channels Set { get; private set; } = new();

    /// <summary>Sentences on the columns that were not read, and what would change that.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Null if the values say no more than the shape does, or fit no single molecule.</summary>
    public static UnnamedColumns? Read(IReadOnlyList<Column> columns)
    {
        var found = new UnnamedColumns(columns);
        return columns.Count is > 1 and <= MostColumns && columns.All(column => column.FirstText is null) && found.Sort(columns[0]) ? found : null;
    }

    private static bool IsRatio(Column fret, Column donor, Column acceptor)
    {
        int near = 0, present = 0;
        for (int row = 0; row < fret.Values.Length; row++)
        {
            double miss = Math.Abs(fret.Values[row] - (acceptor.Values[row] / (donor.Values[row] + acceptor.Values[row])));
            bool counts = double.IsFinite(miss) && fret.Values[row] != 0;
            near += counts && miss <= RatioTolerance ? 1 : 0;
            present += counts ? 1 : 0;
        }

        return near >= Math.Max(FewestFrames / 2, LeastRatioShare * present);
    }

    private static double Distance(double[] signal, Column levels) => signal.Select((value, row) => Math.Abs(value - levels.Values[row])).Where(double.IsFinite).Sum();

    private bool Sort(Column first)
    {
        Column[] constants = Take(column => IsConstant(column.Values));
        Column[] clocks = Take(column => column.IsClock() && (column == first || NeverFalls(column.Values)));
        Column[] steps = TakeSteps();
        rest.RemoveAll(column => column.Meaning.Role is ColumnRole.Aside or ColumnRole.Idealized);
        Channels? stored = TakeRatio();
        bool tells = stored is not null || constants.Length + steps.Length > 0 || clocks.Any(clock => clock != first);
        if (!tells || (stored is null && rest.Count is not (1 or 2)))
        {
            return false;
        }

        Set = stored ?? (rest is [var donor, var acceptor] ? new(Donor: donor, Acceptor: acceptor) : new Channels(rest[0]));
        Set = Set with { Time = clocks.MinBy(clock => IsWhole(clock.Values)), Idealized = Idealization(steps) };
        Notes.AddRange(constants.Where(column => column.Name.Length == 0).Select(column => Invariant(
            $"Column {column.Number} is constant, so it was not read. If it is a channel, give -DonorColumn and -AcceptorColumn.")));
        Notes.AddRange(rest.Where(_ => stored is not null).Select(column => Invariant(
            $"Column {column.Number} was not read. To analyse it, give -SignalColumn {column.Number}.")));
        return true;
    }

    private Column[] Take(Predicate<Column> match)
    {
        Column[] taken = [.. rest.FindAll(match)];
        rest.RemoveAll(taken.Contains);
        return taken;
    }

    /// <summary>Two channels of one instrument change about equally often, so only a column that rests far more than another is steps.</summary>
    private Column[] TakeSteps()
    {
        Dictionary<Column, double> rates = rest.ToDictionary(column => column, column => ChangeRate(column.Values));
        double busiest = rates.Values.DefaultIfEmpty().Max();
        Column[] noisy = [.. rest.Where(column => !HasFewValues(column.Values) && !IsWhole(column.Values))];
        bool Flickers(Column column) => HasFewValues(column.Values) && noisy.Any(signal => ExplainedShare(signal.Values, column.Values) > 0.5);
        return busiest < 0.25 ? [] : Take(column => rates[column] <= busiest / 2 || Flickers(column));
    }

    private Channels? TakeRatio()
    {
        Channels? found = (
            from fret in rest
            where rest.Count > 2 && fret.IsFretLike()
            from donor in rest
            from acceptor in rest
            where fret != donor && fret != acceptor && donor != acceptor && IsRatio(fret, donor, acceptor)
            // Beside a donor that is scaled to a total of 1, the acceptor equals FRET: the usual order settles it.
            orderby fret.Number descending
            select new Channels(fret, donor, acceptor)).FirstOrDefault();
        rest.RemoveAll(column => column == found?.Signal || column == found?.Donor || column == found?.Acceptor);
        return found;
    }

    /// <summary>Of a state's number and its mean, the mean is the closer to the signal.</summary>
    private Column? Idealization(Column[] steps)
    {
        if (steps.Length == 0)
        {
            return null;
        }

        double[] signal = Set.Signal?.Values.ToArray() ?? RawTrace.Efficiency(Set.Donor!.Values, Set.Acceptor!.Values);
        bool Numbers(Column column) => column.Name.Length == 0 && IsWhole(column.Values) && NeverFalls(column.Values);
        Column[] fitting = [.. steps.Where(column => !Numbers(column) && ExplainedShare(signal, column.Values) >= LeastExplained)];
        Notes.AddRange(steps.Except(fitting).Select(column => Invariant(
            $"Column {column.Number} moves in steps, so it is no channel and was not read. If it matters, give it as -IdealizedColumn, -TraceColumn or -SignalColumn.")));
        return fitting.MinBy(column => Distance(signal, column));
    }
}
