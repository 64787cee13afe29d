using VbDcmm.Fitting;
using VbDcmm.Markov;
using VbDcmm.Numerics;
using VbDcmm.Traces;

namespace VbDcmm.Instruments.Frames.Filtering;

/// <summary>One signal, ready for passes under any model of its levels. Hides the vector width from the search.</summary>
internal abstract class LevelKernel
{
    /// <summary>A kernel that lives as long as <paramref name="scratch"/>, for vectors of <paramref name="width"/> bits.</summary>
    public static LevelKernel For(ReadOnlySpan<double> signal, SignalScale scale, int mostLevels, Exposure exposure,
        int width, Scratch scratch, CancellationToken cancellation) => width switch
        {
            512 => new Vectors<Lanes512<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, exposure, scratch, cancellation),
            256 => new Vectors<Lanes256<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, exposure, scratch, cancellation),
            _ => new Vectors<Lanes128<double>>(new(signal, scale.Origin, scale.Unit, scratch), mostLevels, exposure, scratch, cancellation),
        };

    /// <summary>Instant or Averaged.</summary>
    public abstract Exposure Exposure { get; }

    /// <summary>Forward-backward: writes the tally and returns ln Z.</summary>
    public abstract double Pass(LevelPosterior posterior, LevelTally tally);

    /// <summary>The Viterbi path of the frames' ends, counted from 0, missing frames included.</summary>
    public abstract byte[] Decode(LevelPosterior posterior);

    private sealed class Vectors<TV>(SegmentedSignal<TV> signal, int mostLevels, Exposure exposure, Scratch scratch, CancellationToken cancellation)
        : LevelKernel
        where TV : unmanaged, ILanes<TV>
    {
        private readonly SegmentedChain<TV> chain = new(signal, mostLevels, scratch, cancellation);
        private readonly LevelFrames<TV> frames = exposure == Exposure.Averaged
            ? new AveragedFrames<TV>(signal.RowCount, mostLevels, scratch)
            : new InstantFrames<TV>(signal.RowCount, mostLevels, scratch);

        public override Exposure Exposure => exposure;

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
