using System.Collections.Concurrent;
using System.Reflection;
using VbDcmm.Results.Molecules;
using VbDcmm.Search.Schemes;
using VbDcmm.Search.States;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>Finds the files that a piped object came from.</summary>
internal static class SourceFiles
{
    private static readonly ConcurrentDictionary<Type, PropertyInfo?> SourceProperties = [];

    /// <summary>The traces within a result of any stage.</summary>
    public static IEnumerable<TimeTrace> TracesOf(object input) => input is EnsembleFit ensemble
        ? ensemble.Fits.Select(fit => fit.Filtered.Trace)
        : input is SchemeFit scheme ? scheme.Recordings.OfType<TimeTrace>()
        : Stages.TraceOf(input) is { } trace ? [trace] : [];

    /// <summary>The files of its traces, and the result files that they were loaded from. Any other recording is known by its Source property.</summary>
    public static IEnumerable<string?> Of(object input) => TracesOf(input)
        .SelectMany(trace => new[] { trace.Source, trace.Origin?.LoadedFrom })
        .Concat(input is SchemeFit scheme ? [scheme.LoadedFrom, .. scheme.Recordings.SelectMany(Of)] : [])
        .Concat(input is EnsembleFit ensemble ? ensemble.Members.SelectMany(Of).Distinct() : input is IMember member ? Of(member.Recording) : [])
        .Append(SourceProperties.GetOrAdd(input.GetType(), type => type.GetProperty(nameof(TimeTrace.Source), typeof(string)))?.GetValue(input) as string);
}
