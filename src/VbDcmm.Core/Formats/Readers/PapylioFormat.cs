using VbDcmm.Formats.Trees;
using static System.FormattableString;

namespace VbDcmm.Formats.Readers;

/// <summary>Papylio's NetCDF-4: intensity[molecule, channel, frame], the laser of each frame, and the molecules that its user selected.</summary>
internal sealed class PapylioFormat : ITraceFormat
{
    private const string Intensity = "intensity", Fret = "FRET", Illumination = "illumination", Selected = "selected";

    public TraceFormat Format => TraceFormat.Papylio;

    /// <summary>The lasers and the selection also hold for the other arrays over molecules and frames that -Dataset may name.</summary>
    public bool Recognizes(TraceContent content) =>
        content is { Tree: Hdf5Node root, IsMatlab: false }
        && root[Intensity]?.Shape is [var molecules, _, var frames] shape
        && (root[Illumination] ?? root[Selected]) is not null
        && content.Options.Datasets switch
        {
            [] => true,
            [var name] => root[name]?.Shape is { } chosen && (chosen.SequenceEqual(shape) || chosen.SequenceEqual([molecules, frames])),
            _ => false,
        };

    public IEnumerable<RawTrace> Read(TraceContent content)
    {
        Node root = Recognizes(content) ? content.Tree! : throw content.Damaged("It has no intensity by molecule, channel and frame.");
        int molecules = root[Intensity]!.Shape[0], frames = root[Intensity]!.Shape[2];
        ReadLimits.CheckTraces(content.Source, molecules);

        double[]? lasers = content.Options.Excitation == Excitation.Continuous ? null : List(content, Illumination, frames);
        var schedule = LaserSchedule.Of(lasers ?? new double[frames]);
        content.Warnings.AddRange(schedule.Notes);
        double[]? time = List(content, "time", frames) is { } times ? schedule.Times(times) : null;
        TimeUnit? timeUnit = FrameTimes.ParseUnit(root["time"]?.Attribute("units")?.Split(' ')[0] ?? "");

        // Papylio starts with no molecule selected, which is no choice to warn of.
        double[]? selected = List(content, Selected, molecules);
        bool hasSelection = selected is not null && (content.Options.UseSelection || selected.Any(mark => mark != 0));

        List<(string Name, Func<int, double[]> Of)> channels = Channels(content, schedule, molecules, frames);
        var series = new NamedSeries(content);
        return series.Each(Enumerable.Range(0, molecules), m => series.Trace([.. channels.Select(channel => (channel.Name, channel.Of(m)))], time) with
        {
            TimeUnit = timeUnit,
            FirstFrame = schedule.FirstFrame,
            RowsPerFrame = schedule.Cycle,
            Selection = hasSelection && selected![m] == 0 ? (0, 0) : null,
        });
    }

    private static double[]? List(TraceContent content, string name, int length) => content.Tree![name] is not { IsArray: true } list ? null
        : new NamedArray(name, list).Values(content) is var values && values.Length == length ? values
        : throw content.Damaged(Invariant($"Its '{name}' does not have the {length} numbers that its intensity calls for."));

    /// <summary>Each series by its name, and how to take it for a molecule.</summary>
    private static List<(string, Func<int, double[]>)> Channels(TraceContent content, LaserSchedule schedule, int molecules, int frames)
    {
        string name = content.Options.Datasets is [var chosen] ? chosen : Intensity;
        Node array = content.Tree![name]!;
        double[] values = new NamedArray(name, array).Values(content);
        int colours = array.Shape is [_, var count, _] ? count : 1;
        ReadOnlySpan<double> Rows(int molecule, int colour) => values.AsSpan(((molecule * colours) + colour) * frames, frames);
        if (colours == 1 || !schedule.HasDonorLaser)
        {
            return [("signal", m => schedule.Lit(Rows(m, Math.Min(1, colours - 1))))];
        }

        List<(string, Func<int, double[]>)> channels = [("donor", m => schedule.Lit(Rows(m, 0))), ("acceptor", m => schedule.Lit(Rows(m, 1)))];
        foreach (int colour in Enumerable.Range(2, colours - 2))
        {
            channels.Add((Invariant($"colour {colour + 1}"), m => schedule.Lit(Rows(m, colour))));
        }

        if (schedule.Alternates)
        {
            channels.Add(("direct acceptor", m => schedule.Direct(Rows(m, 1))));
        }

        if (name == Intensity && List(content, Fret, molecules * frames) is { } fret)
        {
            channels.Add((Fret, m => schedule.Lit(fret.AsSpan(m * frames, frames))));
        }

        return channels;
    }
}
