using System.Collections;
using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>The molecules of an ensemble, in the order of the input.</summary>
internal sealed class MemberList(IMember[] members) : IReadOnlyList<IMember>
{
    private readonly Lazy<PathEvents> events = new(() => new(members));

    public int Count => members.Length;

    public PathEvents Events => events.Value;

    public ValueList<DcmmFit> Fits { get; } = new([.. members.OfType<DcmmFit>()], "fits");

    public ValueList<PhotonFit> Bursts { get; } = new([.. members.OfType<PhotonFit>()], "bursts");

    public ValueList<MoleculeFit> Molecules { get; } = new([.. members.OfType<MoleculeFit>()], "molecules");

    public IMember this[int index] => members[index];

    public IEnumerator<IMember> GetEnumerator() => members.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
