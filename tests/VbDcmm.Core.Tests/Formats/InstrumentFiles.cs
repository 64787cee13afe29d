using System.Runtime.InteropServices;
using System.Text;
using PureHDF;
using static VbDcmm.Tests.Formats.MatWriter;

namespace VbDcmm.Tests.Formats;

/// <summary>Small files of patch clamps and tweezers, written from their layouts.</summary>
internal static class InstrumentFiles
{
    public const string Atf = "ATF\t1.0\n2\t5\n\"AcquisitionMode=Episodic Stimulation\"\n\"Signals=\"\t\"IN 0\"\t\"IN 1\"\t\"IN 0\"\t\"IN 1\"\n"
        + "\"Time (ms)\"\t\"Trace #1 (pA)\"\t\"Trace #1 (mV)\"\t\"Trace #2 (pA)\"\t\"Trace #2 (mV)\"\n"
        + "0\t-1.5\t80\t-4.5\t60\n0.1\t-2.5\t81\t-5.5\t61\n0.2\t-3.5\t82\t-6.5\t62\n";

    public const string LabView = "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\nX_Columns\tNo\n***End_of_Header***\t\n\t\n"
        + Segment + "\t1,5\t7\tstart\n\t2,5\t8\n\t\n" + Segment + "\t3,5\t9\n\t4,5\t6\n";

    public const string TrackMate = "LABEL,ID,TRACK_ID,POSITION_T,FRAME,MEAN_INTENSITY_CH1\nLabel,Spot ID,Track ID,T,Frame,Mean ch1\n,,,(ms),,(counts)\n"
        + "ID0,0,0,100,2,13.5\nID1,1,0,0,0,11.5\nID2,2,0,50,1,12.5\nID3,3,1,50,1,22.5\nID4,4,1,0,0,21.5\n";

    private const string Segment =
        "Channels\t2\t\nY_Unit_Label\tpN\tpN\nDelta_X\t2,000000E-5\t2,000000E-5\n***End_of_Header***\t\t\nX_Value\tTrap 1\tTrap 2\tComment\n";

    // Two sweeps of three frames of two channels.
    private static readonly short[] Samples = [1, 10, 2, 20, 3, 30, 4, 40, 5, 50, 6, 60];

    /// <summary>A step is 10 / 20 over a gain of 2 x 0.5 x 0.25 x 4, and the offset 3 - 1: a value is half its sample, plus 2.</summary>
    public static byte[] Abf1()
    {
        var file = new byte[(12 * 512) + 24];
        Put(file, (0, "ABF "u8.ToArray()), (4, Bytes(1.83f)), (8, Bytes<short>(5)), (10, Bytes(12)), (16, Bytes(2)), (40, Bytes(12)), (120, Bytes<short>(2)));
        Put(file, (122, Bytes(25f)), (244, Bytes(10f)), (252, Bytes(20)), (410, Bytes<short>(1, 0)), (442, "Vm        Im"u8.ToArray()),
            (602, "mV      pA"u8.ToArray()));
        Put(file, (730, Bytes(2f, 2f)), (922, Bytes(0.5f, 0.5f)), (986, Bytes(3f, 3f)), (1050, Bytes(0.25f, 0.25f)), (1114, Bytes(1f, 1f)));
        Put(file, (1410, Bytes<short>(1)), (4512, Bytes<short>(1, 1)), (4576, Bytes(4f, 4f)), (12 * 512, Bytes(Samples)));
        return file;
    }

    /// <summary>The same recording.</summary>
    public static byte[] Abf2()
    {
        var file = new byte[(4 * 512) + 24];
        Put(file, (0, "ABF2"u8.ToArray()), (12, Bytes(2)), (76, Bytes(1, 512, 1)), (92, Bytes(2, 128, 2)), (220, Bytes(3, 56, 4)), (236, Bytes(4, 2, 12)));
        Put(file, (512, Bytes<short>(5)), (514, Bytes(50f)), (622, Bytes(10f)), (630, Bytes(20)), (650, Bytes<short>(1)));
        foreach (int channel in new[] { 0, 1 })
        {
            int at = 1024 + (128 * channel);
            Put(file, (at + 2, Bytes<short>(1)), (at + 6, Bytes(4f)), (at + 28, Bytes(2f)), (at + 40, Bytes(0.5f, 3f, 0.25f, 1f)),
                (at + 74, Bytes(1 + (2 * channel), 2 + (2 * channel))));
        }

        Put(file, (1536, "SSCH"u8.ToArray()), (1580, "Im\0pA\0Vm\0mV\0"u8.ToArray()), (2048, Bytes(Samples)));
        return file;
    }

    /// <summary>Sampled at 1 kHz: shut, open, a shut time too brief for a frame, open, and unusable. A unit is half a pA.</summary>
    public static byte[] Scn()
    {
        var file = new byte[512 + (7 * 5)];
        Put(file, (0, Bytes(103, 513, 5)), (228, Bytes(1000f)), (425, Bytes(0.5f)));
        Put(file, (512, Bytes(2.1f, 1.1f, 0.1f, 1.8f, 1f)), (532, Bytes<short>(0, -6, 0, -7, 0)), (546, [8]));
        return file;
    }

    public static byte[] Bluelake()
    {
        static H5Dataset Fast(params double[] values) => new(values) { Attributes = { ["Sample rate (Hz)"] = 78125 } };
        TimedValue[] slow =
            [.. Enumerable.Range(0, 3).Select(t => new TimedValue { Timestamp = 1_700_000_000_000_000_001 + (t * 66_000_001L), Value = t + 0.5 })];
        return Hdf5(new()
        {
            ["Distance"] = new H5Group { ["Distance 1"] = slow },
            ["Force HF"] = new H5Group { ["Force 1y"] = Fast(0.1, 0.2, 0.3), ["Force 2x"] = Fast(11, 12, 13) },
            Attributes = { ["Bluelake version"] = "2.1" },
        });
    }

    /// <summary>Three sweeps of four frames as a matrix, and two of unequal length as cells.</summary>
    public static byte[] Arrays() => Level5(new()
    {
        ["run"] = new Dictionary<string, object>[] { new() { ["current_pA"] = new double[][] { [-1, -3, -2, -4], [-5, -7, -6, -8], [-9, -2, -8, -1] } } },
        ["cells"] = new object[] { new double[][] { [1, 3, 2] }, new double[][] { [5, 4] } },
    });

    public static byte[] Unnamed(bool sideways)
    {
        var made = new MadeSeries(seed: 1, frames: 45);
        double[] path = made.Path(0.1), donor = made.Noisy(path, 70, 30, 5), acceptor = made.Noisy(path, 30, 70, 5);
        return Encoding.UTF8.GetBytes(MadeSeries.Text([made.Times(0.015, 2), donor, acceptor, path], sideways: sideways));
    }

    private static void Put(byte[] file, params (int Offset, byte[] Bytes)[] fields) => Array.ForEach(fields, field => field.Bytes.CopyTo(file, field.Offset));

    [StructLayout(LayoutKind.Sequential)]
    private struct TimedValue
    {
        public long Timestamp;
        public double Value;
    }
}
