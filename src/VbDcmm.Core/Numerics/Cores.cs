namespace VbDcmm.Numerics;

internal static class Cores
{
    /// <summary>The cores that this process may use. .NET does not see a Slurm allocation by itself.</summary>
    public static int Allotted =>
        int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int cores) && cores > 0
            ? cores
            : Environment.ProcessorCount;
}
