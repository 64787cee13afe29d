using VbDcmm.Figures.Drawing;
using VbDcmm.Traces;

namespace VbDcmm.Figures.Kinds;

/// <summary>Each detector's photons against their phase or nanotime, over the windows of the lasers.</summary>
internal static class AlternationFigure
{
    private const int MostRecordings = 12, MostBins = 250;

    public static Figure Draw(IReadOnlyList<PhotonStream> streams)
    {
        PhotonStream[] recordings = [.. streams.Where(stream => stream.Phases is not null)];
        if (recordings.Length == 0)
        {
            return new([[Panel.Saying("These photons have no nanotimes and no period. Pipe in whole recordings from Import-PhotonStream.")]]);
        }

        List<string> notes = recordings.Length > MostRecordings ? [$"Only the first {MostRecordings} of {Words.Whole(recordings.Length)} are shown."] : [];
        Figure figure = Figure.Flowing([.. recordings.Take(MostRecordings).Select(Draw)]);
        return figure with { Notes = notes, ColumnWidth = recordings.Length == 1 ? 520 : figure.ColumnWidth };
    }

    private static Panel Draw(PhotonStream stream)
    {
        PhotonPhases phases = stream.Phases!;
        Mark[] lines = [.. phases.Detectors.Select((detector, place) => Line(phases, detector, place))];
        double top = 1.08 * lines.Max(line => line.Data.Max(point => point.Y));
        Mark[] windows =
        [
            Window("Donor's laser", Palette.Donor, phases.DonorWindow, phases.Period, top),
            Window("Acceptor's laser", Palette.Acceptor, phases.AcceptorWindow, phases.Period, top),
        ];
        var phase = new Scale(phases.IsPulsed ? "Nanotime (ns)" : "Phase (ticks)") { Min = 0, Max = phases.Period, Own = true };
        return new("", phase, Scale.Counts("Photons") with { Max = top }, [.. windows.Where(window => window.Data.Count > 0), .. lines])
        {
            Subject = stream.Name,
            Captions = phases.DonorWindow.Length == 0 ? ["One laser: all photons are counted under it"] : [],
        };
    }

    private static Mark Line(PhotonPhases phases, DetectorPhases detector, int place)
    {
        int joined = ((detector.Counts.Length - 1) / MostBins) + 1;
        double width = joined * phases.BinWidth;

        // The last bin may be narrower than the others.
        Datum[] Step(double[] counts, int bin)
        {
            (double start, double end) = (bin * width, Math.Min((bin + 1) * width, phases.Period));
            double height = counts.Sum() * width / Math.Max(end - start, phases.BinWidth / 2);
            return [new(start, height), new(end, height)];
        }

        bool isFirstOfColour = phases.Detectors.Take(place).All(other => other.Colour != detector.Colour);
        (string role, OxyPlot.OxyColor color) = detector.Colour switch
        {
            PhotonChannel.Donor => ("donor", Palette.Donor),
            PhotonChannel.Acceptor or PhotonChannel.DirectAcceptor => ("acceptor", Palette.Acceptor),
            _ => ("not used", Palette.Grey),
        };
        string name = FormattableString.Invariant($"Detector {detector.Detector} ({role})");
        return new(MarkStyle.Line, name, color, [.. detector.Counts.Chunk(joined).SelectMany(Step)]) { Size = 1.2, Dashed = !isFirstOfColour };
    }

    private static Mark Window(string name, OxyPlot.OxyColor color, double[] edges, double period, double top)
    {
        Datum[] Boxes(double[] pair) => pair[0] <= pair[1] ? [new(pair[0], 0, Math.Min(pair[1], period), top)]
            : [new(pair[0], 0, period, top), new(0, 0, pair[1], top)];
        Datum[] boxes = [.. edges.Chunk(2).Where(pair => pair.Length == 2).SelectMany(Boxes)];
        return new(MarkStyle.Boxes, name, OxyPlot.OxyColor.FromAColor(40, color), boxes);
    }
}
