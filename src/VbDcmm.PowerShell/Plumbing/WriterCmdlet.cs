using System.Management.Automation;
using VbDcmm.Formats;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that writes its input to a file. Its Cmdlet attribute must set SupportsShouldProcess.</summary>
public abstract class WriterCmdlet : StageCmdlet
{
    private protected WriterCmdlet()
    {
    }

    /// <summary>The file to write, taken as written, without wildcards. Its folder is made if need be.</summary>
    [Parameter(Mandatory = true, Position = 0)]
    [Alias("LiteralPath", "LP")]
    public string Path { get; set; } = "";

    /// <summary>What to write: traces, or the results of a later stage.</summary>
    [Parameter(Mandatory = true, ValueFromPipeline = true, Position = 1)]
    public override object[] InputObject { get; set; } = [];

    /// <summary>Overwrites the file if it exists.</summary>
    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected string FullPath => PathResolver.Literal(SessionState, Path);

    /// <summary>Emits a file as Get-Item does. A bare FileInfo prints with no size on Linux and macOS, and so looks empty.</summary>
    private protected void WriteFile(string fullPath) => WriteAll(InvokeProvider.Item.Get([fullPath], force: true, literalPath: true));

    /// <summary>Refuses a file that is taken, before any long work; false under -WhatIf.</summary>
    private protected bool MayWrite(string fullPath)
    {
        AtomicFile.CheckTarget(fullPath, Force);
        return ShouldProcess(fullPath, "Write the file");
    }
}
