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

    /// <summary>One that changes nearly as often as noise must account for far more, since sparse photon counts have few values too.</summary>
    public const double LeastExplainedByFlicker = 0.7;

    // Even a signal that is coarsely digitised changes on this share of its steps.
    private const double LeastChangeOfNoise = 0.25;

    private const int RowsCompared = 500;

    private readonly List<Column> rest;

    private UnnamedColumns(IEnumerable<Column> columns) => rest = [.. columns];

    public Channels Set { get; private set; } = new();

    /// <summary>The columns that were not read, each with a sentence on why, and on what would change that.</summary>
    public List<(Column Column, string Note)> Unread { get; } = [];

    /// <summary>Null if the values say no more than the shape does, or fit no single molecule.</summary>
    public static UnnamedColumns? Read(IReadOnlyList<Column> columns)
    {
        var found = new UnnamedColumns(columns);
        return columns.Count is > 1 and <= MostColumns && columns.All(column => column.FirstText is null) && found.Sort(columns[0]) ? found : null;
    }

    public IEnumerable<string> Notes(ImportOptions options) =>
        Unread.Where(entry => !ColumnChoice.Names(options.IdealizedColumn, entry.Column)
            && !ColumnChoice.Names(options.DirectAcceptorColumn, entry.Column)).Select(entry => entry.Note);

    private static bool IsRatio(Column fret, Column donor, Column acceptor)
    {
        int near = 0, present = 0;
        for (int row = 0; row < fret.Values.Length; row += 1 + (fret.Values.Length / RowsCompared))
        {
            double miss = Math.Abs(fret.Values[row] - (acceptor.Values[row] / (donor.Values[row] + acceptor.Values[row])));
            bool counts = double.IsFinite(miss) && fret.Values[row] != 0;
            near += counts && miss <= RatioTolerance ? 1 : 0;
            present += counts ? 1 : 0;
        }

        return near >= Math.Max(FewestFrames / 4, LeastRatioShare * present);
    }

    private static double Distance(double[] signal, Column levels) =>
        signal.Select((value, row) => Math.Abs(value - levels.Values[row])).Where(double.IsFinite).Sum();

    private bool Sort(Column first)
    {
        Column[] constants = Take(column => IsConstant(column.Values));
        Column[] clocks = Take(column => column.IsClock() && (column == first || NeverFalls(column.Values)));
        Channels? stored = TakeRatio();
        Column[] steps = TakeSteps(stored?.Signal);
        rest.RemoveAll(column => column.Meaning.Role is ColumnRole.Aside or ColumnRole.Idealized);
        bool tells = stored is not null || constants.Length + steps.Length > 0 || clocks.Any(clock => clock != first);
        if (!tells || (stored is null && rest.Count is not (1 or 2)))
        {
            return false;
        }

        Set = stored ?? (rest is [var donor, var acceptor] ? new(Donor: donor, Acceptor: acceptor) : new Channels(rest[0]));
        Set = Set with { Time = clocks.MinBy(clock => IsWhole(clock.Values)), Idealized = Idealization(steps) };
        Unread.AddRange(constants.Where(column => column.Name.Length == 0).Select(column => (column, Invariant(
            $"Column {column.Number} is constant, so it was not read. If it is a channel, give -DonorColumn and -AcceptorColumn."))));
        Unread.AddRange(rest.Where(_ => stored is not null).Select(column => (column, Invariant(
            $"Column {column.Number} was not read. To analyse it, give -SignalColumn {column.Number}."))));
        return true;
    }

    private Column[] Take(Predicate<Column> match)
    {
        Column[] taken = [.. rest.FindAll(match)];
        rest.RemoveAll(taken.Contains);
        return taken;
    }

    /// <summary>Two channels of one instrument change about equally often, so only a column that rests far more than another is steps.</summary>
    private Column[] TakeSteps(Column? fret)
    {
        Column[] all = fret is null ? [.. rest] : [fret, .. rest];
        Dictionary<Column, double> rates = all.ToDictionary(column => column, column => ChangeRate(column.Values));
        double busiest = rates.Values.DefaultIfEmpty().Max();
        bool Flickers(Column column) => HasFewValues(column.Values) && all.Any(signal =>
            !HasFewValues(signal.Values) && !IsWhole(signal.Values) && ExplainedShare(signal.Values, column.Values) > LeastExplainedByFlicker);
        return busiest < LeastChangeOfNoise ? [] : Take(column => rates[column] <= busiest / 2 || Flickers(column));
    }

    private Channels? TakeRatio()
    {
        Channels? found = (
            from fret in rest
            where !IsWhole(fret.Values)
            from donor in rest
            from acceptor in rest
            where fret != donor && fret != acceptor && donor != acceptor && IsRatio(fret, donor, acceptor)
            where ChangeRate(fret.Values) >= LeastChangeOfNoise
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
        static string Note(Column column) => Invariant($"Column {column.Number} moves in steps, so it is no channel and was not read. ")
            + "If it matters, give it as -IdealizedColumn, -TraceColumn or -SignalColumn.";
        Unread.AddRange(steps.Except(fitting).Select(column => (column, Note(column))));
        return fitting.MinBy(column => Distance(signal, column));
    }
}
