using VbDcmm.Traces;

namespace VbDcmm.Results.Molecules;

/// <summary>One molecule of an ensemble, as a list of stays: each has a level, a hidden state and a duration.</summary>
public sealed class MoleculeFit : IMember
{
    private readonly Sojourn[] sojourns;

    internal MoleculeFit(IRecording recording, IEnumerable<Sojourn> sojourns) => (Recording, this.sojourns) = (recording, [.. sojourns]);

    /// <summary>The recording's name.</summary>
    public string Name => Recording.Name;

    /// <summary>The recording's condition.</summary>
    public string? Condition => Recording.Condition;

    /// <summary>The length of each stay, in seconds.</summary>
    public ValueList<double> Durations => new(Array.ConvertAll(sojourns, stay => stay.Duration));

    /// <summary>The level of each stay, from 1; 0 for a gap.</summary>
    public ValueList<int> Levels => new(Array.ConvertAll(sojourns, stay => (int)stay.Level));

    /// <summary>The hidden state of each stay, from 1; 0 for a gap.</summary>
    public ValueList<int> States => new(Array.ConvertAll(sojourns, stay => (int)stay.State));

    /// <summary>The changes of state in its path.</summary>
    public int SwitchCount => StateMetrics.SwitchCount(Array.ConvertAll(sojourns, stay => stay.State));

    ValueList<string> IAnalysisResult.Warnings => ValueList<string>.Empty;

    IRecording IMember.Recording => Recording;

    internal IRecording Recording { get; }

    /// <inheritdoc/>
    public override string ToString() => Name;

    List<Sojourn> IMember.Sojourns() => [.. sojourns];

    IMember IMember.Renumbered(Renumbering numbers) =>
        new MoleculeFit(Recording, sojourns.Select(stay => stay with { State = numbers.OnPath(stay.State) }));
}
