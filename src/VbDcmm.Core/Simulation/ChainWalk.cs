using System.Runtime.CompilerServices;
using VbDcmm.Kinetics;
using VbDcmm.Numerics;

namespace VbDcmm.Simulation;

/// <summary>A molecule on its way through a continuous-time chain.</summary>
internal sealed class ChainWalk
{
    private readonly Chain chain;
    private readonly double timeUnit;
    private readonly SeededRandom random;

    /// <param name="chain">The chain.</param>
    /// <param name="timeUnit">The time that the walk counts in, such as a frame, in the unit of the rates.</param>
    /// <param name="random">The random numbers.</param>
    public ChainWalk(Chain chain, double timeUnit, SeededRandom random)
    {
        (this.chain, this.timeUnit, this.random) = (chain, timeUnit, random);
        Enter(random.Pick(chain.First, 1));
    }

    public int Node { get; private set; }

    /// <summary>When it leaves this node; infinite if there is no way out.</summary>
    public double NextJump { get; private set; }

    private double ExitRate => -chain.Generator[Node * (chain.Size + 1)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Jump() => Enter(random.Pick(chain.Generator.AsSpan(Node * chain.Size, chain.Size), ExitRate));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(int node)
    {
        Node = node;
        NextJump += ExitRate > 0 ? -Math.Log(1 - random.NextDouble()) / (ExitRate * timeUnit) : double.PositiveInfinity;
    }
}
