using System.Runtime.ExceptionServices;
using VbDcmm.Ensemble.Model;
using VbDcmm.Numerics;

namespace VbDcmm.Ensemble.Kernel;

/// <summary>What forward-backward over every trace gives for one model.</summary>
/// <param name="LnZ">For each trace.</param>
/// <param name="Counts">The expected counts of all traces, in the shape's layout.</param>
/// <param name="Own">Each trace's transition counts.</param>
/// <param name="Noise">If it was asked for.</param>
internal sealed record Pass(double[] LnZ, double[] Counts, double[] Own, NoiseTally? Noise);

/// <summary>Runs forward-backward over the (state, level) chain of every trace. No result depends on the number of threads.</summary>
internal abstract class Sweeper(Recordings data, int threads, CancellationToken cancellation) : IDisposable
{
    public Recordings Data => data;

    public CancellationToken Cancellation => cancellation;

    public static Sweeper For(Recordings data, int vectorWidth, int threads, CancellationToken cancellation) =>
        (data.Count <= 4 && data.Items[0].Signal.Length > 200_000 ? 128 : vectorWidth) switch
        {
            // Lanes that hold no trace still take memory, so a few very long traces get narrow vectors.
            512 => new LaneSweeper<Lanes512<float>>(data, threads, cancellation),
            256 => new LaneSweeper<Lanes256<float>>(data, threads, cancellation),
            _ => new LaneSweeper<Lanes128<float>>(data, threads, cancellation),
        };

    /// <summary>One pass for each of several models that have the same noise and the same number of states.</summary>
    public abstract Pass[] Run(NoiseModel noise, IReadOnlyList<ChainWeights> models, bool tallyNoise = false);

    /// <summary>Works out every frame's densities, unless they are those of this noise already.</summary>
    public abstract void Load(NoiseModel noise);

    /// <summary>Reads the traces again, after frames were given less weight.</summary>
    public abstract void Reload();

    /// <summary>One frame's loaded densities: see <see cref="FrameDensities{TV}"/>.</summary>
    public abstract void Densities(int trace, int frame, Span<double> into);

    public abstract void Dispose();

    /// <summary>Runs independent jobs on the threads allowed, and returns their results in order.</summary>
    public T[] Map<T>(int count, Func<int, T> job)
    {
        var results = new T[count];
        int taken = -1;
        void Work()
        {
            for (int index; (index = Interlocked.Increment(ref taken)) < count;)
            {
                cancellation.ThrowIfCancellationRequested();
                results[index] = job(index);
            }
        }

        try
        {
            int workers = Math.Clamp(count, 1, threads);
            Parallel.For(0, workers, new() { MaxDegreeOfParallelism = workers }, _ => Work());
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return results;
    }
}
