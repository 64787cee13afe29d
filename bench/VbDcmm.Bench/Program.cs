using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using VbDcmm.Bench;
using VbDcmm.Numerics;

// Usage: VbDcmm.Bench SHARED YARDSTICK FILTER PWSH... Runs each benchmark whose name contains the filter.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var work = new Workloads(args[0], new(args[1])) { Shell = new(args[3..]) };
Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {Cores.Allotted} cores, {Lanes.Width}-bit vectors");
foreach (Type type in Assembly.GetExecutingAssembly().GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .OrderBy(type => type.Name))
{
    if (type.Name.Contains(args.ElementAtOrDefault(2) ?? "", StringComparison.OrdinalIgnoreCase))
    {
        Console.WriteLine($"\n{type.Name}");
        ((IBenchmark)Activator.CreateInstance(type)!).Run(work);
    }
}
