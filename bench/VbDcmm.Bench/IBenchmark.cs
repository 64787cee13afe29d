namespace VbDcmm.Bench;

/// <summary>Measures one thing and prints its lines. Every class that implements this is run.</summary>
internal interface IBenchmark
{
    void Run(Workloads work);
}
