using MathNet.Numerics.Statistics;
using VbDcmm.Instruments.Dwells;
using VbDcmm.Kinetics.Schemes;
using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Events;

/// <summary>The level of each event, from numbers, amplitudes or words.</summary>
/// <param name="Numbers">Shut is 1. 0 is on the far side of shut.</param>
/// <param name="Amplitudes">Each level's, if the events have amplitudes.</param>
internal sealed record EventLevels(int[] Numbers, ValueList<double> Amplitudes)
{
    // In typical steps between neighbours: the smoothing of the histogram, and the distance beyond which even one event is a level.
    private const double Smoothing = 0.04, FarLevel = 0.6;

    // A filter lowers the amplitude of events up to about four times as long as the briefest that it lets through.
    private const double FullAmplitude = 4;

    private static readonly string[] ShutWords = ["c", "closed", "close", "shut", "baseline", "off", "false", "low", "down", "unbound"];
    private static readonly string[] OpenWords = ["o", "open", "opened", "opening", "on", "true", "high", "up", "bound"];

    /// <summary>TAC counts the levels of an inward current downwards from 0.</summary>
    public static EventLevels OfNumbers(double[] numbers, bool countsFromZero, int? shutLevel, TraceContent content)
    {
        double lowest = Math.Min(numbers.Min(), countsFromZero ? 0 : 1), span = numbers.Max() - lowest;
        if (span > 2 * SchemeDraft.LevelLimit)
        {
            throw TooMany(content);
        }

        int[] places = Array.ConvertAll(numbers, number => (int)(number - lowest));
        double[] values = [.. Enumerable.Range(0, (int)span + 1).Select(place => Math.Min(lowest, 0) + place)];
        LevelOrder order = LevelOrder.Of(values, places, shutLevel, content.Source, content.Warnings);
        return new(Array.ConvertAll(places, order.NumberOf), ValueList<double>.Empty);
    }

    public static EventLevels OfAmplitudes(double[] amplitudes, double[] durations, int? shutLevel, TraceContent content)
    {
        double step = amplitudes.Zip(amplitudes.Skip(1), (one, next) => Math.Abs(next - one)).Where(size => size > 0).DefaultIfEmpty(1).Median();
        double brief = FullAmplitude * durations.Where(duration => duration > 0).DefaultIfEmpty().Min();
        double[] full = [.. amplitudes.Where((_, row) => durations[row] >= brief)];
        Peak[] sure = Peaks.Of(full, Smoothing * step), all = Peaks.Of(amplitudes, Smoothing * step);
        List<double> tops = [.. sure.Where(peak => peak.IsClear).Select(peak => peak.Place)];

        // No filter makes many events of exactly one amplitude.
        IEnumerable<double> repeated = amplitudes.Distinct().Count() <= Math.Min(SchemeDraft.LevelLimit, amplitudes.Length / 2) ? amplitudes.Distinct() : [];
        tops = repeated.Any() ? [.. repeated] : tops;
        foreach (Peak peak in sure.Concat(all))
        {
            if (tops.Count <= 2 * SchemeDraft.LevelLimit && tops.TrueForAll(top => Math.Abs(top - peak.Place) > FarLevel * step))
            {
                tops.Add(peak.Place);
            }
        }

        double[] values = tops.Count <= 2 * SchemeDraft.LevelLimit ? [.. tops.Order()] : throw TooMany(content);
        int[] places = Array.ConvertAll(amplitudes, amplitude => LevelOrder.Nearest(values, amplitude));
        double[] medians = [.. values.Select((value, level) => amplitudes.Where((_, row) => places[row] == level).DefaultIfEmpty(value).Median())];
        LevelOrder order = LevelOrder.Of(medians, places, shutLevel, content.Source, content.Warnings);
        return new(Array.ConvertAll(places, order.NumberOf), order.Amplitudes);
    }

    /// <summary>C1 and C2 are both shut. O1 and O2 may be one level or two, so they are refused.</summary>
    public static EventLevels OfWords(string[] words, IReadOnlyList<int> lines, TraceContent content)
    {
        var numbers = new int[words.Length];
        string? open = null;
        for (int row = 0; row < words.Length; row++)
        {
            string word = words[row].Trim().ToLowerInvariant(), stem = word.TrimEnd("0123456789 _".ToCharArray());
            numbers[row] = ShutWords.Contains(stem) ? 1
                : OpenWords.Contains(stem) && word[stem.Length..] == (open ??= word[stem.Length..]) ? 2
                : throw content.Fault(
                    "InvalidLevel", $"The level that '{words[row]}' stands for is unclear.", "Write open and closed, or number the levels.", lines[row]);
        }

        return new(numbers, ValueList<double>.Empty);
    }

    public static VbDcmmException TooMany(TraceContent content) => content.Fault(
        "InvalidDwells", Invariant($"It has more than {SchemeDraft.LevelLimit} levels."), "Give -LevelColumn the column that holds the levels.");
}
