using System.IO.Compression;
using System.Text;
using PureHDF;
using static System.FormattableString;
using static VbDcmm.Tests.Formats.MatWriter;
using Fields = System.Collections.Generic.Dictionary<string, object>;

namespace VbDcmm.Tests.Formats;

/// <summary>The same two molecules, written from each format's layout. Formats of one molecule hold the first.</summary>
internal static class SampleFiles
{
    public const int Frames = 12;

    private static readonly int[] Molecules = [0, 1], Times = [.. Enumerable.Range(0, Frames)];

    public static IReadOnlyDictionary<string, (int Traces, double? FrameTime, byte[] Bytes)> All { get; } = new Dictionary<string, (int, double?, byte[])>
    {
        ["HaMMy"] = (1, 0.05, Text("", t => $"{t / 20.0} {D(0, t)} {A(0, t)}")),
        ["HaMMy path"] = (1, null, Text("", t => $"{t} {D(0, t)} {A(0, t)} {E(0, t)} 0.5")),
        ["pairs"] = (2, null, Text("", t => $"{D(0, t)},{A(0, t)},{D(1, t)},{A(1, t)}")),
        ["ebFRET export of 5"] = (2, null, [.. Molecules.SelectMany(m => Text("", t => $"{m + 1} {D(m, t)} {A(m, t)} {E(m, t)} 1"))]),
        ["ebFRET export of 6"] = (2, null, [.. Molecules.SelectMany(m => Text("", t => $"{m + 1} {D(m, t)} {A(m, t)} {E(m, t)} 1 0.5"))]),
        ["kinSoft"] = (1, 0.05, Text("%t (s)\tIdd (a.u.)\tIda (a.u.)\tIaa (a.u.)\tFRET E\n", t => $"{t / 20.0}\t+{D(0, t)}\t+{A(0, t)}\t+7\t+{E(0, t)}")),
        ["MASH-FRET of two lasers"] = (1, 2, Text(
            "time at 638nm\tI_1 at 638nm(counts)\tI_2 at 638nm(counts)\ttime at 532nm\tI_1 at 532nm(counts)\tI_2 at 532nm(counts)\t"
                + "time at 532nm\tFRET_1>2\tdiscr.FRET_1>2\tS_1>2\t\n",
            t => $"{2 * t}\t3\t7\t{(2 * t) + 1}\t{D(0, t)}\t{A(0, t)}\t{(2 * t) + 1}\t{E(0, t)}\t0.5\t0.4\t")),
        ["MASH-FRET in another order"] = (1, 0.05, Text("I 2 at 532nm\tI 1 at 532nm\ttime at 532nm (ms)\n", t => $"{A(0, t)}\t{D(0, t)}\t{50 * t}")),
        ["MASH-FRET without FRET"] = (
            1,
            0.05,
            Text("timeat638nm\tI_1at638nm\tI_2at638nm\ttimeat532nm\tI_1at532nm\tI_2at532nm\n", t => $"{t / 20.0}\t3\t7\t{t / 20.0}\t{D(0, t)}\t{A(0, t)}")),
        ["DeepFRET"] = (1, null, Text(
            "Exported by DeepFRET\nDate: 2020-04-08, 17:02\nFRET pair #0\nBleaches at 9\n\n"
                + "D-Dexc-bg\tA-Dexc-bg\tA-Aexc-bg\tD-Dexc-rw\tA-Dexc-rw\tA-Aexc-rw\tS\tE\n",
            t => $"10\t20\t30\t{D(0, t) + 10}\t{A(0, t) + 20}\t37\t0.5\t{E(0, t)}")),
        ["iSMS of 5"] = (1, null, Isms("Dem-Dexc   Aem-Dexc   Aem-Aexc      S         E      ", t => $"{D(0, t)}\t{A(0, t)}\t7\t0.5\t{E(0, t)}")),
        ["iSMS of 8"] = (1, null, Isms(
            "D-Dexc-bg. A-Dexc-bg. A-Aexc-bg. D-Dexc-rw. A-Dexc-rw. A-Aexc-rw.    S         E      ",
                t => $"10\t20\t30\t{D(0, t) + 10}\t{A(0, t) + 20}\t37\t0.5\t{E(0, t)}")),
        ["iSMS with a fit"] = (
            1, null, [.. Isms("Dem-Dexc   Aem-Dexc       E      ", t => $"{D(0, t)}\t{A(0, t)}\t{E(0, t)}"), .. Text("\n\n   Fit   \n", _ => $"0.5")]),
        ["Ha"] = (2, null, Ha(numbered: false)),
        ["Ha with frame numbers"] = (2, null, Ha(numbered: true)),
        ["SPARTAN 3"] = (2, null, Spartan(3, 1, 1)),
        ["SPARTAN 4"] = (2, 0.025, Spartan(4, 0, 25)),
        ["SPARTAN 5"] = (2, 0.025, Spartan(5, 0, 25)),
        ["OpenFRET"] = (2, 0.05, OpenFret()),
        ["OpenFRET in UTF-16"] = (2, 0.05, [0xFF, 0xFE, .. Encoding.Convert(Encoding.UTF8, Encoding.Unicode, OpenFret())]),
        ["OpenFRET zipped"] = (2, 0.05, Zip(("a.json", OpenFret()), ("__MACOSX/._a.json", [0]))),
        ["SMD"] = (2, null, Smd()),
        ["SMD gzipped"] = (2, null, Gzip(Smd())),
        ["SMD in a MAT-file"] = (2, null, Level5(SmdVariables())),
        ["SMD in 7.3"] = (2, null, Version73(SmdVariables())),
        ["vbFRET"] = (2, null, Level5(VbFret())),
        ["vbFRET compressed"] = (2, null, Level5(VbFret(), compress: true)),
        ["vbFRET in 7.3"] = (2, null, Version73(VbFret())),
        ["ebFRET session"] = (2, null, Level5(Session())),
        ["ebFRET session in 7.3"] = (2, null, Version73(Session())),
        ["ebFRET stacked matrix"] = (2, null, Level5(new() { ["traces"] = Columns(Stacked((m, _) => m + 1), Stacked(D), Stacked(A)) })),
        ["ebFRET matrix of pairs in 7.3"] = (2, null, Version73(new() { ["traces"] = Columns(Of(D, 0), Of(A, 0), Of(D, 1), Of(A, 1)) })),
        ["tMAVEN"] = (2, null, TMaven()),
        ["workbook"] = (2, 0.05, Workbook([["Buffer"], ["50 mM"]], Sheet(0), Sheet(1))),
    };

    public static double D(int molecule, int frame) => 100 + (((frame * 37) + (molecule * 11)) % 83);

    public static double A(int molecule, int frame) => 50 + (((frame * 53) + (molecule * 7)) % 71);

    public static double E(int molecule, int frame) => A(molecule, frame) / (D(molecule, frame) + A(molecule, frame));

    public static double[] Of(Func<int, int, double> value, int molecule) => [.. Times.Select(t => value(molecule, t))];

    public static byte[] Pack(Func<Stream, Stream> packer, byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (Stream stream = packer(packed))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    public static byte[] Gzip(byte[] bytes) => Pack(stream => new GZipStream(stream, CompressionLevel.Optimal), bytes);

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Text(string top, Func<int, FormattableString> row) => Utf8(top + string.Concat(Times.Select(t => Invariant(row(t)) + "\n")));

    private static byte[] Isms(string header, Func<int, FormattableString> row) =>
        Text($"Exported by iSMS\nDate: 17-Jul-2020\nMovie filename: 50ms 1.tif\nFRET pair #1\n{header}\n", row);

    private static double[][] Columns(params double[][] columns) => columns;

    private static double[] Stacked(Func<int, int, double> value) => [.. Of(value, 0), .. Of(value, 1)];

    private static byte[] Ha(bool numbered) =>
        [.. Bytes(Frames), .. Bytes<short>(4),
            .. Times.SelectMany(t => Bytes([.. new[] { t, D(0, t), A(0, t), D(1, t), A(1, t) }.Skip(numbered ? 0 : 1).Select(value => (short)value)]))];

    private static byte[] Spartan(ushort version, double start, double step)
    {
        byte[] names = Utf8("acceptor\u001fdonor\u001ffret");
        Func<int, int, double>[] channels = version == 3 ? [D, A, E] : [A, D, E];
        double[] numbers =
            [.. Times.Select(t => start + (t * step)), .. channels.SelectMany(value => Times.SelectMany(t => Molecules.Select(m => value(m, t))))];
        return
        [
            .. "\0\0\0\0TRCS"u8, .. Bytes(version), (byte)(version == 5 ? 10 : 9), 3, .. Bytes(2, Frames), .. version == 3
                ? []
                : Bytes(names.Length).Concat(names),
            .. version == 5 ? Bytes(numbers) : Bytes([.. numbers.Select(number => (float)number)]), .. "metadata"u8,
        ];
    }

    private static string List(IEnumerable<object> items) => $"[{string.Join(',', items.Select(item => Invariant($"{item}")))}]";

    private static byte[] OpenFret()
    {
        static string Channel(string type, int laser, double[] data) =>
            Invariant($$"""{"channel_type":"{{type}}","excitation_wavelength":{{laser}},"exposure_time":0.05,"data":{{List(data.Cast<object>())}}}""");
        static object[] Channels(int m) =>
            [Channel("acceptor", 640, Of((_, _) => 7, m)), Channel("Donor", 532, Of(D, m)), Channel("acceptor", 532, Of(A, m))];
        IEnumerable<string> traces = Molecules.Select(m => $$"""{"channels":{{List(Channels(m))}}}""");
        return Utf8($$"""{"title":"a \" NaN","pH":NaN,"traces":{{List(traces)}}}""");
    }

    private static byte[] Smd()
    {
        IEnumerable<string> traces = Molecules.Select(m =>
            $$"""{"id":"m{{m}}","index":{{List(Times.Select(t => List([t + 1])))}},"values":{{List(Times.Select(t => List([A(m, t), D(m, t), 1])))}}}""");
        return Utf8($$"""{"columns":["acceptor","donor","viterbi_state"],"data":{{List(traces)}}}""");
    }

    private static Fields[] Struct(Fields fields) => [fields];

    private static Fields SmdVariables() => new()
    {
        ["dataset"] = Struct(new()
        {
            ["columns"] = new object[] { "donor", "acceptor" },
            ["data"] = Molecules.Select(m =>
                new Fields { ["id"] = $"m{m}", ["index"] = Columns(Of((_, t) => t + 1, m)), ["values"] = Columns(Of(D, m), Of(A, m)) }).ToArray(),
        }),
    };

    /// <summary>The first molecule is T x 2, and the second 2 x T.</summary>
    private static Fields VbFret() => new()
    {
        ["data"] = new object[] { Columns(Of(D, 0), Of(A, 0)), Columns([.. Times.Select(t => new[] { D(1, t), A(1, t) })]) },
        ["labels"] = new object[] { "m0", "m1" },
    };

    /// <summary>The first molecule is cropped to frames 2 to 8, and the second excluded.</summary>
    private static Fields Session() => new()
    {
        ["series"] = Molecules.Select(m => new Fields
        {
            ["donor"] = Columns(Of(D, m)),
            ["acceptor"] = Columns(Of(A, m)),
            ["signal"] = Columns(Of(E, m)),
            ["crop"] = Struct(new() { ["min"] = Columns([3]), ["max"] = Columns([9]) }),
            ["exclude"] = Columns([m]),
        }).ToArray(),
    };

    private static byte[] TMaven()
    {
        float[] raw = [.. Molecules.SelectMany(m => Times.SelectMany(t => new[] { (float)D(m, t), (float)A(m, t) }).Concat([float.NaN, float.NaN]))];
        var group = new H5Group
        {
            ["data"] = new H5Group { ["raw"] = new H5Dataset(raw, fileDims: [2, Frames + 1, 2]) },
            ["tMAVEN"] = new H5Group { ["pre_list"] = new long[] { 2, 0 }, ["post_list"] = new long[] { 9, 0 } },
        };
        group.Attributes["format"] = "smd";
        return Hdf5(new() { ["day 1"] = new H5Group { ["set"] = group } });
    }

    private static object[][] Sheet(int m) =>
        [["Molecule of the day"], [], ["Time (ms)", "Cy5", "Cy3"], .. Times.Select(t => new object[] { 50 * t, A(m, t), D(m, t) })];

    private static byte[] Workbook(params object[][][] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'",
            Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Join<T>(T[] items, Func<T, int, FormattableString> xml) => string.Concat(items.Select((item, i) => Invariant(xml(item, i + 1))));
        static string Row(object[] cells, int r) => Join(cells, (cell, c) => cell is string
            ? (FormattableString)$"<c r='{(char)('A' + c)}{r}' t='inlineStr'><is><t>{cell}</t></is></c>"
            : $"<c r='{(char)('A' + c)}{r}'><v>{cell}</v></c>");
        return Zip(
        [
            (
                "xl/workbook.xml",
                Utf8($"<workbook {Main} xmlns:r='{Links}'>"
                    + $"<sheets>{Join(sheets, (_, s) => $"<sheet name='s{s}' sheetId='{s}' r:id='r{s}'/>")}</sheets></workbook>")),
            ("xl/_rels/workbook.xml.rels", Utf8(
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Join(sheets, (_, s) => $"<Relationship Id='r{s}' Type='{Links}/worksheet' Target='worksheets/sheet{s}.xml'/>")
                + "</Relationships>")),
            .. sheets.Select((rows, s) => ($"xl/worksheets/sheet{s + 1}.xml",
                Utf8($"<worksheet {Main}><sheetData>{Join(rows, (cells, r) => $"<row r='{r}'>{Row(cells, r)}</row>")}</sheetData></worksheet>"))),
        ]);
    }
}
