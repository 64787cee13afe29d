using VbDcmm.Evidence;
using VbDcmm.Formats;
using VbDcmm.Landscapes;
using VbDcmm.Traces;

namespace VbDcmm.Analysis;

/// <summary>The whole job: files, traces or fits go in one by one, and a folder of results comes out.</summary>
internal sealed class AnalysisRun(string folder, bool overwrite, AnalysisSettings settings, IAnalysisListener listener, CancellationToken cancellation) : IDisposable
{
    private readonly ResultTables tables = new(folder, overwrite);

    // Two queues, so that the traces of one large file are shared among the threads.
    private readonly OrderedWork reading = new(settings.Threads, cancellation), fitting = new(settings.Threads, cancellation);
    private readonly List<KineticArrow> arrows = [];
    private readonly HashSet<string?> conditions = [];
    private int traceCount, disorderedCount, errorCount;

    /// <summary>Reads the files, but for our own output, which may lie among them.</summary>
    public void AddFiles(IEnumerable<TraceFile> files)
    {
        foreach (TraceFile file in files.Where(file => file.Named || !tables.Owns(file.Path)))
        {
            AddFile(file);
        }
    }

    private void AddFile(TraceFile file) => reading.Add(
        () => TraceReader.Read(file, settings.Import, cancellation),
        read =>
        {
            if (read.PassedOver is not null)
            {
                listener.Warn(read.PassedOver);
            }

            foreach (object item in read.Faults.Concat<object>(read.Traces))
            {
                Add(item);
            }
        },
        fault => Add(VbDcmmException.From(fault, file.Path)));

    /// <summary>Takes a trace, a later stage's result, or a fault, which is listed in its turn.</summary>
    public void Add(object input) => fitting.Add(() => Analyze(input), Record, fault => Fail(VbDcmmException.From(fault, Stages.NameOf(input))));

    public AnalysisSummary Finish()
    {
        reading.Finish();
        fitting.Finish();
        if (traceCount + errorCount == 0)
        {
            throw new VbDcmmException("NoTraces", "The input", "It holds no traces.", "Check the path; give -Recurse for traces in subfolders.");
        }

        ArrowClustering[] clusterings = ArrowGrouping.Run(arrows, settings.Clusters with { Threads = settings.Threads }, cancellation, conditions);
        foreach (IAnalysisResult clustering in clusterings)
        {
            Warn(clustering.Name, clustering.Warnings);
        }

        ArrowCluster[] clusters = [.. clusterings.SelectMany(clustering => clustering.Clusters)];
        tables.Add(arrows, clusters);
        tables.Commit();
        return new(folder)
        {
            TraceCount = traceCount,
            DisorderedCount = disorderedCount,
            ArrowCount = arrows.Count,
            ClusterCount = clusters.Length,
            ErrorCount = errorCount,
        };
    }

    public void Dispose() => tables.Dispose();

    private TraceOutcome Analyze(object input) => TraceOutcome.Of(input switch
    {
        VbDcmmException fault => throw fault,
        DcmmFit fit => fit,
        _ => EvidenceScan.Run(new Stages(cancellation).Filtered(input, settings.Filter), settings.Evidence, cancellation),
    });

    private void Record(TraceOutcome outcome)
    {
        traceCount++;
        disorderedCount += outcome.Fit.StateCount > 1 ? 1 : 0;
        conditions.Add(outcome.Fit.Condition);
        arrows.AddRange(outcome.Arrows);
        tables.Add(outcome);
        Warn(outcome.Fit.Name, outcome.Warnings);
        listener.Done(outcome.Fit.Filtered.Trace);
    }

    private void Warn(string name, IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            listener.Warn($"{name}: {warning}");
        }
    }

    private void Fail(VbDcmmException fault)
    {
        errorCount++;
        tables.Add(fault);
        listener.Fail(fault);
    }
}
