using VbDcmm.Formats.Delimited;

namespace VbDcmm.Formats.Readers;

/// <summary>TrackMate's table of spots: a row for each spot, with its track, its time and the mean intensity of each channel.</summary>
internal sealed class TrackMateFormat() : TableFormat(TraceFormat.TrackMate)
{
    public const string Track = "TRACK_ID", Time = "POSITION_T";

    protected override bool Fits(NumberTable table, ImportOptions options) => Named(table, Track) is not null && Named(table, Time) is not null;

    protected override TableLayout Lay(NumberTable table, TraceContent content)
    {
        Require(Fits(table, content.Options), content, $"the columns {Track} and {Time}");
        Column? first = Named(table, "MEAN_INTENSITY_CH1") ?? Named(table, "MEAN_INTENSITY"), second = Named(table, "MEAN_INTENSITY_CH2");
        if (!content.Options.ChoosesSignal && first is null)
        {
            throw content.Fault(
                TraceReader.UnknownFormat, "It is a table of TrackMate's with no intensities.", "To analyse another column, give -SignalColumn.");
        }

        if (!content.Options.ChoosesSignal && second is not null)
        {
            content.Warnings.Add("Channel 1 was read as the donor and channel 2 as the acceptor. "
                + "To choose, give -DonorColumn and -AcceptorColumn, or -SignalColumn.");
        }

        return new([second is null ? new(first) : new(Donor: first, Acceptor: second)], Named(table, Time)) { Keys = [Named(table, Track)!] };
    }

    private static Column? Named(NumberTable table, string name) => table.Columns.FirstOrDefault(column => ColumnChoice.Names(name, column));
}
