using VbDcmm.Formats;
using VbDcmm.Traces;

namespace VbDcmm.Tests.Formats;

/// <summary>Tables of random meaning and layout are read rightly, or the import says how it read them.</summary>
public class RandomMeaningTests
{
    private static readonly int Rounds = 100 * (int)Math.Sqrt(FuzzTests.Scale);

    [Theory]
    [InlineData("intensities")]
    [InlineData("intensities and FRET")]
    [InlineData("intensities, FRET and fit")]
    [InlineData("FRET and fit")]
    [InlineData("current")]
    [InlineData("current and openings")]
    [InlineData("current and voltage")]
    [InlineData("two currents")]
    [InlineData("force and extension")]
    public void No_table_is_misread_in_silence(string meaning)
    {
        List<string> misread = [];
        for (int seed = 0; seed < Rounds; seed++)
        {
            var made = new MadeSeries(seed, frames: 200 + (7 * (seed % 100)));
            (List<(string Name, double[] Values)> columns, double[] signal) = Columns(meaning, made);
            (double step, int decimals) = new[] { (0.1, 6), (1e-4, 6), (0.015, 2), (1 / 30.0, 2), (0.05, 1), (0.025, 2) }[made.Random.Next(6)];
            bool timed = made.Random.Next(4) > 0;
            columns.AddRange(timed ? [("time", made.Times(step, decimals))] : []);
            columns = Shuffled(columns, made.Random);
            (bool named, bool sideways) = (made.Random.Next(2) == 0, made.Random.Next(3) == 0);
            string text = MadeSeries.Text(columns.Select(column => column.Values), named
                ? [.. columns.Select(column => column.Name)]
                : null, sideways, "\t, ;"[seed % 4]);
            bool IsRight(TimeTrace trace) => signal is not null && trace.Signal.SequenceEqual(signal)
                && (timed ? Math.Abs((trace.FrameTime / step) - 1 ?? 1) < 1e-3 : trace.FrameTime is null);
            bool AreApart(IReadOnlyList<TimeTrace> traces) => signal is null && traces.Count == 2
                && traces.Zip(columns.Where(column => column.Name != "time")).All(pair => pair.First.Signal.SequenceEqual(pair.Second.Values));

            // That it was turned, or its times rounded, is no word on its columns.
            bool Doubts(TimeTrace trace) =>
                trace.Warnings.Any(warning => warning.Contains("Column", StringComparison.Ordinal) && !warning.Contains("rounded", StringComparison.Ordinal));
            if (TryRead(text) is { } traces && !(traces is [var only] && IsRight(only)) && !AreApart(traces) && !traces.All(Doubts))
            {
                misread.Add($"seed {seed}: {string.Join(' ', columns.Select(column => column.Name))}, named {named}, "
                    + $"sideways {sideways}, step {step}: {traces[0].Warnings}");
            }
        }

        Assert.True(misread.Count == 0, $"{misread.Count}: {string.Join('\n', misread.Take(8))}");
    }

    [Theory]
    [InlineData("timed")]
    [InlineData("pairs")]
    [InlineData("stacked")]
    public void No_ordinary_file_of_donors_and_acceptors_draws_a_doubt(string layout)
    {
        List<string> doubted = [];
        for (int seed = 0; seed < 2 * Rounds; seed++)
        {
            var made = new MadeSeries(seed, frames: 20 + (seed * 37 % 600));
            int count = layout == "timed" ? 1 : 1 + (seed % 6);
            (double[] Donor, double[] Acceptor)[] light = [.. Enumerable.Range(0, count).Select(_ => made.Light(made.Path(made.Between(0.001, 0.4))))];
            double[][] columns = layout switch
            {
                "timed" => [made.Times(), light[0].Donor, light[0].Acceptor],
                "pairs" => [.. light.SelectMany(pair => new[] { pair.Donor, pair.Acceptor })],
                _ =>
                    [[.. light.SelectMany((pair, m) => pair.Donor.Select(_ => m + 1.0))],
                        [.. light.SelectMany(pair => pair.Donor)], [.. light.SelectMany(pair => pair.Acceptor)]],
            };
            IReadOnlyList<TimeTrace> traces = TryRead(MadeSeries.Text(columns)) ?? [];
            bool right = traces.Count == count
                && traces.Zip(light).All(pair => pair.First.Donor?.SequenceEqual(pair.Second.Donor.Take(pair.First.FrameCount)) == true);
            if (!right || traces[0].Warnings.Count > 0)
            {
                doubted.Add($"seed {seed}: {traces.Count} of {count}, {traces.ElementAtOrDefault(0)?.Warnings}");
            }
        }

        Assert.True(doubted.Count == 0, $"{doubted.Count}: {string.Join('\n', doubted.Take(8))}");
    }

    /// <summary>The signal is null where no one column is right, so that the import must say so.</summary>
    private static (List<(string, double[])> Columns, double[] Signal) Columns(string meaning, MadeSeries made)
    {
        double[] path = made.Path(made.Between(0.03, 0.2));
        (double[] donor, double[] acceptor) = made.Light(path);
        double[] ratio = MadeSeries.Fret(donor, acceptor), stored = [.. ratio.Select(value => Math.Round(value, 4))];
        double amplitude = made.Between(0.5, 50) * (made.Random.Next(2) == 0 ? 1 : -1);
        double[] Current(double[] open) => made.Noisy(open, 0, amplitude, Math.Abs(amplitude) * made.Between(0.03, 0.15));
        double[] current = Current(path), fret = made.Noisy(path, 0.25, 0.75, made.Between(0.03, 0.15)), fit = made.Noisy(path, 0.25, 0.75, 0);
        (double force, double length) = (made.Between(3, 30), made.Between(100, 3000));
        return meaning switch
        {
            "intensities" => ([("donor", donor), ("acceptor", acceptor)], ratio),
            "intensities and FRET" => ([("donor", donor), ("acceptor", acceptor), ("FRET", stored)], stored),
            "intensities, FRET and fit" => ([("donor", donor), ("acceptor", acceptor), ("FRET", stored), ("fit", fit)], stored),
            "FRET and fit" => ([("FRET", fret), ("fit", fit)], fret),
            "current" => ([("current", current)], current),
            "current and openings" => ([("current", current), ("open", path)], current),
            "current and voltage" => ([("current", current), ("voltage", made.Noisy(path, 80, 80, 0))], current),
            "two currents" => ([("cell_1", current), ("cell_2", Current(made.Path(0.1)))], null),
            _ =>
                (
                    [("force", made.Noisy(path, force, force - 0.6, made.Between(0.03, 0.3))),
                        ("extension", made.Noisy(path, length, length + 18, made.Between(1, 5)))],
                    null),
        };
    }

    /// <summary>Any order, but for the one that nothing can reveal: an unnamed donor after its acceptor.</summary>
    private static List<(string Name, double[] Values)> Shuffled(List<(string Name, double[] Values)> columns, Random random)
    {
        List<(string Name, double[] Values)> mixed = [.. columns.OrderBy(_ => random.Next())];
        bool swapped = mixed.FindIndex(column => column.Name == "donor") > mixed.FindIndex(column => column.Name == "acceptor");
        return swapped && !mixed.Exists(column => column.Name == "FRET") ? Shuffled(columns, random) : mixed;
    }

    private static IReadOnlyList<TimeTrace> TryRead(string text)
    {
        try
        {
            return ScratchFolder.Read(text, new ImportOptions());
        }
        catch (VbDcmmException)
        {
            return null;
        }
    }
}
