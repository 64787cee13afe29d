using VbDcmm.Kinetics.Schemes;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Formats.Results;

/// <summary>Turns results into records and back. The names of fields and of choices are the format: they never change.</summary>
internal static class ResultCodec
{
    public static ResultRecord Encode(object item) => ResultRecord.Pack(
        item switch
        {
            TimeTrace => RecordKind.Trace,
            FilteredTrace => RecordKind.Filtered,
            DcmmFit => RecordKind.Fit,
            EnsembleFit => RecordKind.Ensemble,
            KineticScheme => RecordKind.Scheme,
            SchemeFit => RecordKind.SchemeFit,
            DwellList => RecordKind.DwellList,
            PhotonStream => RecordKind.Photons,
            _ => RecordKind.Fault,
        },
        Fields(item));

    /// <summary>A hash of all that these items hold; never 0.</summary>
    public static ulong Key(IEnumerable<object> items) => items.Aggregate(0UL, (key, item) => Numerics.SeededRandom.Mix(key) ^ Fields(item).Hash()) | 1;

    public static object Decode(ResultRecord record)
    {
        FieldReader fields = record.Unpack();
        return record.Kind switch
        {
            RecordKind.Trace => TraceFields.Read(fields),
            RecordKind.Filtered => FilteredFields.Read(fields),
            RecordKind.Fit => FitFields.Read(fields),
            RecordKind.Ensemble => EnsembleFields.Read(fields),
            RecordKind.Scheme => SchemeFields.Read(fields),
            RecordKind.SchemeFit => SchemeFitFields.Read(fields),
            RecordKind.DwellList => DwellListFields.Read(fields),
            RecordKind.Photons => PhotonFields.Read(fields),
            RecordKind.Fault => new VbDcmmException(
                fields.Get<string>("errorId"), fields.Get<string>("subject"), fields.Get<string>("cause"),
                    fields.Get<string>("remedy"), fields.Maybe<long?>("line")),
            _ => throw new InvalidDataException("a record is of no known kind"),
        };
    }

    private static FieldWriter Fields(object item) => new(item switch
    {
        TimeTrace trace => fields => TraceFields.Write(fields, trace),
        FilteredTrace filtered => fields => FilteredFields.Write(fields, filtered),
        DcmmFit fit => fields => FitFields.Write(fields, fit),
        EnsembleFit ensemble => fields => EnsembleFields.Write(fields, ensemble),
        KineticScheme scheme => fields => SchemeFields.Write(fields, scheme),
        SchemeFit fit => fields => SchemeFitFields.Write(fields, fit),
        DwellList list => fields => DwellListFields.Write(fields, list),
        PhotonStream stream => fields => PhotonFields.Write(fields, stream),
        VbDcmmException fault => fields =>
            fields.Put("errorId", fault.ErrorId).Put("subject", fault.Subject).Put("cause", fault.Cause).Put("remedy", fault.Remedy).Put("line", fault.Line),
        _ => throw new VbDcmmException(
            "WrongInput", "The input", $"It is a {item.GetType().Name}, which cannot be saved.",
                "Save traces, fits or ensembles; all else is worked out from them. Tables go to Export-Csv."),
    });
}
