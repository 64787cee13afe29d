using System.Management.Automation;
using VbDcmm.Analysis;

namespace VbDcmm.PowerShell.Commands;

// What rerun.ps1 is told of this command.
public sealed partial class InvokeVbDcmmCommand
{
    private static readonly string[] OfThisRunOnly = [nameof(InputObject), nameof(OutputPath), nameof(Force), nameof(Resume), nameof(ThrottleLimit)];

    private bool tookFits;

    private string Rerun()
    {
        // PowerShell's common parameters are no properties of a cmdlet.
        var given = MyInvocation.BoundParameters
            .Where(pair => GetType().GetProperty(pair.Key) is not null && !OfThisRunOnly.Contains(pair.Key))
            .ToDictionary(pair => pair.Key, pair => GetType().GetProperty(pair.Key)!.GetValue(this) switch
            {
                SwitchParameter flag => flag.IsPresent,
                var value => value!,
            });
        if (tookObjects)
        {
            string[] done = [.. OfRawTraces, nameof(MinScore), nameof(Label), nameof(Shard), nameof(ShardCount)];
            return RerunScript.FromResult(given.Where(pair => !done.Contains(pair.Key)), fitsAgain: !tookFits);
        }

        if (ParameterSetName == nameof(InputObject))
        {
            given[nameof(LiteralPath)] = paths.Select(path => path.Path).ToArray();
        }

        return RerunScript.FromFiles(given, SessionState.Path.CurrentFileSystemLocation.ProviderPath);
    }
}
