using System.Globalization;
using VbDcmm.Formats;
using VbDcmm.Traces;
using static VbDcmm.Tests.Formats.ScratchFolder;

namespace VbDcmm.Tests.Formats;

/// <summary>The files of data/faults/files.</summary>
public class FaultyFileTests
{
    [SkippableTheory]
    [InlineData("bl_be_value.h5", 57649.09)]
    [InlineData("bits12.h5", -237608)]
    [InlineData("nc_unsigned.h5", 172944759)]
    [InlineData("empty_units.h5", 57649.09)]
    [InlineData("table.h5", 57649.09)]
    public void HDF5_numbers_are_read_however_they_are_stored(string file, double sum) => Assert.Equal(sum, Assert.Single(Fault(file)).Signal.Sum(), 0.01);

    [SkippableFact]
    public void A_table_in_HDF5_has_its_time() => Assert.Equal(0.01, Assert.Single(Fault("table.h5", new() { Datasets = ["force"] })).FrameTime);

    [SkippableFact]
    public void Bluelakes_time_tags_are_no_frames()
    {
        VbDcmmException fault = Assert.Throws<VbDcmmException>(() => Fault("bl_tags.h5", new() { Datasets = ["Photon Time Tags"] }));
        Assert.Contains("Import-PhotonStream", fault.Remedy);
    }

    [SkippableFact]
    public void A_distance_of_zero_is_lost_tracking()
    {
        Assert.Equal(10, Assert.Single(Fault("bl_distance_lost_singly.h5")).Signal.Count(double.IsNaN));
        Assert.Equal(10, Assert.Single(Fault("bl_distance_lost_singly.h5", new() { MissingValue = double.NaN })).Signal.Count(value => value == 0));
    }

    [SkippableTheory]
    [InlineData("mash_vp_all2.txt", 2, 100, 0.1)]
    [InlineData("t960_3dp.csv", 1, 600, 1 / 960.0)]
    [InlineData("rows.dat", 6, 300, 0)]
    [InlineData("clock.csv", 1, 600, 0.1)]
    public void Every_molecule_and_frame_is_found(string file, int traces, int frames, double frameTime)
    {
        Assert.Equal(Enumerable.Repeat(frames, traces), Fault(file).Select(trace => trace.Signal.Count(double.IsFinite)));
        Assert.All(Fault(file), trace => Assert.Equal(frames, trace.FrameCount));
        Assert.Equal(frameTime, Fault(file)[0].FrameTime ?? 0, 1e-9);
    }

    [SkippableFact]
    public void Igors_names_are_donor_acceptor_and_direct_acceptor()
    {
        TimeTrace trace = Assert.Single(Fault("igor_columns.dat"));
        Assert.Equal(729_527.64, trace.Donor.Sum(), 1e-6);
        Assert.Equal((1353.17, 6125.16), (trace.Acceptor[0], trace.DirectAcceptor[0]));
    }

    [Theory]
    [InlineData("DD,DA,AD,AA")]
    [InlineData("d_d,a_d,d_a,a_a")]
    [InlineData("I_DD,I_AD,other,I_AA")]
    public void The_acceptor_is_the_brighter_cross_channel(string header)
    {
        TimeTrace trace = ReadOne($"{header}\n300,700,4,900\n310,690,-3,910\n");
        Assert.Equal((0.7, 900), (trace.Signal[0], trace.DirectAcceptor[0]));
    }

    [Fact]
    public void MASH_gives_each_of_any_number_of_molecules_with_any_lasers()
    {
        foreach ((int molecules, bool twoLasers, bool fret) in from count in Enumerable.Range(1,
            4)
                                                               from way in Enumerable.Range(0, 4)
                                                               select (count, way > 1, way % 2 == 1))
        {
            List<(string Name, Func<int, double> Value)> columns = [];
            foreach (int laser in twoLasers ? [532, 638] : (int[])[532])
            {
                columns.Add(($"time at {laser}nm", t => t / 8.0));
                foreach (int m in Enumerable.Range(1, molecules))
                {
                    columns.AddRange([($"I_1 at {laser}nm", t => laser + (m * 10) + (t % 3)), ($"I_2 at {laser}nm", t => laser + m + (t % 2))]);
                }
            }

            columns.AddRange(Enumerable.Range(1, fret ? molecules : 0).Select(m => ("FRET_1>2", (Func<int, double>)(_ => m / 8.0))));
            string text = MadeSeries.Text(columns.Select(one => Enumerable.Range(0, 9).Select(one.Value).ToArray()), [.. columns.Select(one => one.Name)]);
            Assert.Equal(
                Enumerable.Range(1, molecules).Select(m => (532.0 + (m * 10), twoLasers ? 638.0 + m : 0, fret ? m / 8.0 : (532.0 + m) / (1064 + (m * 11)))),
                Read(text).Select(trace => (trace.Donor[0], trace.DirectAcceptor?[0] ?? 0, trace.Signal[0])));
        }
    }

    [Fact]
    public void Rounded_times_make_up_no_gaps_and_dropped_frames_stay_gaps()
    {
        static TimeTrace Timed(IEnumerable<double> times, int digits) =>
            ReadOne("time (s),FRET\n" + string.Concat(times.Select(time => FormattableString.Invariant($"{Math.Round(time, digits)},0.5\n"))));
        var made = new MadeSeries(seed: 1);
        for (int round = 0; round < 90; round++)
        {
            int digits = made.Random.Next(1, 5);
            double unit = Math.Pow(10, -digits), start = made.Between(1, 500) * unit;

            // Within 1% of one unit, the few odd steps cannot be told from slips.
            double step = unit * (round % 3 == 0 ? made.Between(0.3, 0.99) : 1 + made.Between(0.01, round % 3 == 1 ? 0.2 : 7));
            TimeTrace rounded = Timed(Enumerable.Range(0, 600).Select(t => t == 7 * round ? double.NaN : start + (t * step)), digits);
            Assert.True(rounded.FrameCount == 600 && Math.Abs((rounded.FrameTime.Value / step) - 1) < 0.01, $"{step / unit} units to a step");

            int[] kept = [.. Enumerable.Range(0, 600).Where(t => t is 0 or 599 || made.Random.NextDouble() > 0.03)];
            Assert.Equal(600, Timed(kept.Select(t => t * unit), digits).FrameCount);
        }
    }

    [Fact]
    public void A_row_for_each_molecule_gives_each_molecule()
    {
        for (int molecules = 1; molecules <= 40; molecules++)
        {
            var made = new MadeSeries(seed: molecules);
            double[][] rows = [.. Enumerable.Range(0, molecules).Select(_ => made.Noisy(made.Path(), 0.25, 0.75, 0.05))];
            string text = MadeSeries.Text(rows, sideways: true, mark: " \t,"[molecules % 3]);
            Assert.Equal(rows, Read(text).Select(trace => trace.Signal.ToArray()));
            Assert.Equal(rows, Read(text, new() { Format = TraceFormat.SignalColumns }).Select(trace => trace.Signal.ToArray()));
        }
    }

    [Theory]
    [InlineData("M/d/yyyy h:mm:ss tt")]
    [InlineData("dd/MM/yyyy HH:mm:ss")]
    [InlineData("dd.MM.yyyy HH:mm:ss,f")]
    [InlineData("d.M.yyyy H.mm.ss")]
    [InlineData("dd-MMM-yyyy HH:mm:ss.fff")]
    [InlineData("yyyy/M/d H:mm:ss")]
    [InlineData("yyyy. M. d. tt h:mm:ss")]
    [InlineData("M/d/yyyy h:mm:ss tt +01:00")]
    [InlineData("h:mm:ss.f tt")]
    public void Local_clock_times_run_on_past_midnight_and_one_oclock(string format)
    {
        foreach (DateTime start in (DateTime[])[new(2024, 3, 31, 23, 59, 50, 300), new(2024, 3, 5, 12, 59, 50)])
        {
            IEnumerable<string> times = Enumerable.Range(0, 300).Select(t => start.AddMilliseconds(100 * t).ToString(format, CultureInfo.InvariantCulture));
            TimeTrace trace = ReadOne("\"Time\",\"FRET\"\n" + string.Concat(times.Select(time => $"\"{time}\",\"0.5\"\n")));
            Assert.Equal((300, 0.1), (trace.FrameCount, trace.FrameTime));
        }
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(0, 1e5)]
    public void Sweeps_that_start_alike_and_then_differ_are_no_copies(int sharedFrames, double spike)
    {
        var made = new MadeSeries(seed: 1, frames: 1000);
        double[] Noise() => made.Noisy(new double[1000], 0, 0, 1);
        double[] shared = Noise();
        double[] Sweep() => [.. Noise().Select((own, t) => (t < sharedFrames ? shared[t] : own) + (spike * Math.Exp(-t / 12.0)))];
        double[] first = Sweep();
        FileTraces read = new RepeatedTraces().Check(new FileTraces([new("1", first), new("2", Sweep()), new("cut", first[..700])], []));
        Assert.Equal([0, 0, 1], read.Traces.Select(trace => trace.Warnings.Count));
    }

    private static IReadOnlyList<TimeTrace> Fault(string file, ImportOptions options = null) =>
        Read(File.ReadAllBytes(Repository.Shared($"data/faults/files/{file}")), options);
}
