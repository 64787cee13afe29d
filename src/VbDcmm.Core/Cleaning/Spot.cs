using VbDcmm.Traces;

namespace VbDcmm.Cleaning;

/// <summary>A trace that is cropped and rid of what was given to subtract, with its segments and its history if the edits need them.</summary>
internal sealed record Spot(TimeTrace Raw, TimeTrace Trace, Light? Light, SpotHistory? History = null);
