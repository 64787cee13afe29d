namespace VbDcmm.Ensemble;

/// <summary>
/// An ensemble's chances per frame, as plain arrays in row order with states and levels from 0. Transitions are [state, from, to]
/// and switches [level, from, to]; where switching does not depend on the level, every level has the same matrix.
/// </summary>
/// <param name="Transitions">The chance of each step between levels: the mean over molecules.</param>
/// <param name="Switches">The chance of each step between states.</param>
/// <param name="TransitionWeights">For each cell, how many steps on a known path would fix its chance as well; 0 in a row that has no data.</param>
/// <param name="SwitchWeights">The same for <paramref name="Switches"/>.</param>
/// <param name="Shares">The share of all frames in each [state, level].</param>
internal sealed record EnsembleKinetics(double[] Transitions, double[] Switches, double[] TransitionWeights, double[] SwitchWeights, double[] Shares);
