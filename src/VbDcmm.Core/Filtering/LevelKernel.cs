using VbDcmm.Markov;
using VbDcmm.Numerics;

namespace VbDcmm.Filtering;

/// <summary>One signal, ready for passes under any model of its levels. Hides the vector width from the search.</summary>
internal abstract class LevelKernel
{
    /// <summary>A kernel that lives as long as <paramref name="scratch"/>, for vectors of <paramref name="width"/> bits.</summary>
    public static LevelKernel For(ReadOnlySpan<double> signal, SignalScale scale, int mostLevels, int width, Scratch scratch, CancellationToken cancellation) => width switch
    {
        512 => new Instant<Lanes512<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, scratch, cancellation),
        256 => new Instant<Lanes256<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, scratch, cancellation),
        _ => new Instant<Lanes128<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, scratch, cancellation),
    };

    /// <summary>Forward-backward: writes the tally and returns ln Z.</summary>
    public abstract double Pass(LevelPosterior posterior, LevelTally tally);

    /// <summary>The Viterbi path, counted from 0, missing frames included.</summary>
    public abstract byte[] Decode(LevelPosterior posterior);

    private sealed class Instant<TV>(SegmentedSignal<TV> signal, int mostLevels, Scratch scratch, CancellationToken cancellation) : LevelKernel
        where TV : unmanaged, ILanes<TV>
    {
        private readonly SegmentedChain<TV> chain = new(signal, mostLevels, scratch, cancellation);
        private readonly InstantFrames<TV> frames = new(signal.RowCount, mostLevels, scratch);

        public override double Pass(LevelPosterior posterior, LevelTally tally)
        {
            frames.Load(posterior);
            double logZ = chain.Pass(frames);
            frames.Read(tally);
            return logZ;
        }

        public override byte[] Decode(LevelPosterior posterior)
        {
            frames.Load(posterior);
            return chain.Viterbi(frames);
        }
    }
}
