using System.Management.Automation;
using VbDcmm.Analysis;
using VbDcmm.Formats;

namespace VbDcmm.PowerShell.Plumbing;

/// <summary>A cmdlet that writes its input to a file. Its Cmdlet attribute must set SupportsShouldProcess.</summary>
public abstract class WriterCmdlet : StageCmdlet
{
    private readonly List<WriteLock> locks = [];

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

    /// <summary>Overwrites the file if it exists, unless traces were imported from it, or another program wrote them.</summary>
    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected string FullPath => PathResolver.Literal(SessionState, Path);

    /// <summary>Emits a file as Get-Item does. A bare FileInfo prints with no size on Linux and macOS, and so looks empty.</summary>
    private protected void WriteFile(string fullPath) => WriteAll(InvokeProvider.Item.Get([fullPath], force: true, literalPath: true));

    /// <summary>Refuses a file that is taken, before any long work, and keeps other commands from it; false under -WhatIf.</summary>
    private protected bool MayWrite(string fullPath)
    {
        AtomicFile.CheckTarget(fullPath, Force);
        Inputs.WillWrite(fullPath);
        return MayWrite(fullPath, fullPath, "Write the file");
    }

    /// <summary>The same for a folder of files whose names are not known yet.</summary>
    private protected bool MayWriteInto(string folder, string action) => MayWrite(System.IO.Path.Combine(folder, "*"), folder, action);

    private protected sealed override void BeforeProcess()
    {
        foreach (string? source in InputObject.Select(Unwrap).SelectMany(SourceFiles.Of))
        {
            Inputs.Add(source);
        }

        locks.ForEach(held => held.Take());
    }

    private bool MayWrite(string path, string subject, string action)
    {
        if (!ShouldProcess(subject, action))
        {
            return false;
        }

        locks.Add(Own(new WriteLock(path, subject)));
        locks[^1].TakeIfFolderExists();
        return true;
    }
}
