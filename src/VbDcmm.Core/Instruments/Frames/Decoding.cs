using System.Runtime.CompilerServices;
using VbDcmm.Markov.Frames;
using VbDcmm.Numerics;

namespace VbDcmm.Instruments.Frames;

/// <summary>What a pass knows of each sample of one recording.</summary>
/// <param name="Levels">The most probable level, from 0.</param>
/// <param name="Blinking">Whether the instrument is more likely dark than not.</param>
/// <param name="Switches">[sample, state before it, state after it]; empty with one state.</param>
/// <param name="Whitened">The sample less the part of its mean that does not depend on the level; NaN where it is missing.</param>
/// <param name="MeanSlopes">The slope of ln L in the sample's mean: its residual over its variance. 0 for counts.</param>
internal sealed record SamplePosteriors(byte[] Levels, bool[] Blinking, float[] Switches, float[] Whitened, float[] MeanSlopes);

/// <summary>Gathers <see cref="SamplePosteriors"/> from the blocks of a backward pass.</summary>
internal sealed class Decoding
{
    private readonly FrameSet set;
    private readonly FrameGraph graph;
    private readonly int levelCount, pairCount;
    private readonly int[] levelOfArc, pairOfArc;

    public Decoding(FrameSet set, FrameArcs arcs, int levelCount, int[] stateOfNode)
    {
        (this.set, graph, this.levelCount) = (set, arcs.Graph, levelCount);
        int n = arcs.Nodes.Count;
        int stateCount = stateOfNode.Max() + 1;
        pairCount = stateCount > 1 ? stateCount * stateCount : 0;
        levelOfArc = Array.ConvertAll(
            graph.Arcs, arc => LevelOf(arcs.Nodes[arc.From % n].Level, arcs.Nodes[arc.To % n].Level, arcs.Classes.ElementAtOrDefault(arc.Class)));
        pairOfArc = Array.ConvertAll(graph.Arcs, arc => (stateOfNode[arc.From % n] * stateCount) + stateOfNode[arc.To % n]);
        Recordings = Array.ConvertAll(set.Signals, signal => new SamplePosteriors(
            new byte[signal.Length], new bool[signal.Length], new float[checked(signal.Length * pairCount)],
                new float[signal.Length], new float[signal.Length]));
    }

    public SamplePosteriors[] Recordings { get; }

    public IBlockObserver<TV> Observer<TV>(Batch batch, Scratch scratch) where TV : unmanaged, ILanes<TV> => new BlockObserver<TV>(this, batch, scratch);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KeepResiduals<TV>(Piece piece, int lane, INoiseLanes<TV> noise) where TV : unmanaged
    {
        Span<float> whitened = Recordings[piece.Recording].Whitened.AsSpan(piece.Start, piece.Length);
        noise.Residuals(lane, whitened, Recordings[piece.Recording].MeanSlopes.AsSpan(piece.Start, piece.Length));
        ReadOnlySpan<float> signal = set.Signals[piece.Recording].AsSpan(piece.Start, piece.Length);
        for (int t = 0; t < signal.Length; t++)
        {
            whitened[t] = float.IsNaN(signal[t]) ? float.NaN : whitened[t];
        }
    }

    /// <summary>The level that fills most of a frame. A jump past a middle level is no visit to it, though the frame's mean lies there.</summary>
    private static int LevelOf(int from, int to, FrameClass? kind)
    {
        if (kind is null)
        {
            return to;
        }

        double position = kind.Between(kind.Low, kind.High);
        bool passes = (position - from) * (position - to) < 0;
        return !passes ? kind.Level : Math.Abs(position - from) < Math.Abs(position - to) ? from : to;
    }

    private sealed unsafe class BlockObserver<TV>(Decoding owner, Batch batch, Scratch scratch) : IBlockObserver<TV> where TV : unmanaged, ILanes<TV>
    {
        // [level or pair, frame]. The levels of lit arcs come first, then those of dark ones.
        private readonly TV* levels = scratch.Take<TV>(2 * owner.levelCount * Block.Length);
        private readonly TV* pairs = scratch.Take<TV>((owner.pairCount + 1) * Block.Length);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Observe(int start, TV* weights, TV* densities, TV* forwards, TV* backwards)
        {
            FrameGraph graph = owner.graph;
            new Span<TV>(levels, 2 * owner.levelCount * Block.Length).Clear();
            new Span<TV>(pairs, (owner.pairCount + 1) * Block.Length).Clear();
            for (int arc = 0; arc < graph.Arcs.Length; arc++)
            {
                (int from, int to, int kind) = graph.Arcs[arc];
                TV* density = densities + (kind * Block.Length), before = forwards + (from * Block.Length), after = backwards + (to * Block.Length);
                TV* level = levels + ((owner.levelOfArc[arc] + (kind == graph.ClassCount - 1 ? owner.levelCount : 0)) * Block.Length);
                TV* pair = pairs + (owner.pairOfArc[arc] * Block.Length);
                TV weight = weights[arc];
                for (nint t = 0; t < Block.Length; t++)
                {
                    TV posterior = weight * density[t] * before[t] * after[t];
                    level[t] += posterior;
                    pair[t] += posterior;
                }
            }

            for (int t = 0; t < Block.Length; t++)
            {
                Keep(start + t, levels + t, pairs + t);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Keep(int frame, TV* levelColumn, TV* pairColumn)
        {
            TV best = default, largest = default, blinking = default;
            for (int level = 0; level < owner.levelCount; level++)
            {
                TV dark = levelColumn[(owner.levelCount + level) * Block.Length], chance = levelColumn[level * Block.Length] + dark;
                best = TV.IfLess(largest, chance, TV.Of(level), best);
                largest = LaneMath.Max(largest, chance);
                blinking += dark;
            }

            for (int lane = 0; lane < batch.Pieces.Length && frame < batch.Pieces[lane].Length; lane++)
            {
                SamplePosteriors recording = owner.Recordings[batch.Pieces[lane].Recording];
                int sample = batch.Pieces[lane].Start + frame;
                recording.Levels[sample] = (byte)Lanes.Get(best, lane);
                recording.Blinking[sample] = Lanes.Get(blinking, lane) > 0.5;
                for (int pair = 0; pair < owner.pairCount; pair++)
                {
                    recording.Switches[(sample * owner.pairCount) + pair] = (float)Lanes.Get(pairColumn[pair * Block.Length], lane);
                }
            }
        }
    }
}
