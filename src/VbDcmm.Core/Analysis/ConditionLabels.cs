using VbDcmm.Search.Schemes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Recordings with different variables are different conditions, even under one label.</summary>
internal static class ConditionLabels
{
    /// <summary>The recordings in their order. Where one label covers several sets of variables, those are added to it.</summary>
    public static IEnumerable<T> Apply<T>(IReadOnlyList<T> recordings) where T : IRecording
    {
        SchemeCondition[] all = SchemeCondition.Of(recordings.Cast<IRecording>());
        var labels = all.ToDictionary(condition => condition, condition => condition.LabelAmong(all));
        return recordings.Select(recording => With(recording, labels[new(recording.Condition, recording.Variables)]));
    }

    public static T With<T>(T recording, string? label) where T : IRecording => (T)(IRecording)(recording switch
    {
        TimeTrace trace when trace.Condition != label => trace with { Condition = label },
        DwellList list when list.Condition != label => list with { Condition = label },
        PhotonStream stream when stream.Condition != label => stream with { Condition = label },
        _ => recording,
    });
}
