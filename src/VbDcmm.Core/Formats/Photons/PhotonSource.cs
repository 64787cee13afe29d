using VbDcmm.Traces;
using static System.FormattableString;

namespace VbDcmm.Formats.Photons;

/// <summary>An open photon file, and what its reader needs to know.</summary>
internal sealed record PhotonSource(Stream Bytes, string Path, string Name, PhotonOptions Options, CancellationToken Cancellation)
{
    public VbDcmmException Damaged(string cause, long? line = null) =>
        new("DamagedFile", Path, cause, "Copy or export it again, or leave it out.", line);

    public VbDcmmException Unknown(string cause) =>
        new(TraceReader.UnknownFormat, Path, cause, "Give a Photon-HDF5 file, a PicoQuant PTU file or H2MM's text. Import-TimeTrace reads frames.");

    /// <summary>The user's tick time wins over the file's, with a warning if they differ.</summary>
    public double? TickTime(double? stored, List<string> warnings)
    {
        stored = stored > 0 && double.IsFinite(stored.Value) ? stored : null;
        if (Options.TickTime is double given && stored is double own && Math.Abs((given / own) - 1) > 1e-3)
        {
            warnings.Add(Invariant($"-TickTime {given:G4} is used, but the file says {own:G4} s."));
        }

        return Options.TickTime ?? stored;
    }
}
