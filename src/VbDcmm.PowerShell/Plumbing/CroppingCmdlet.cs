namespace VbDcmm.PowerShell.Plumbing;

/// <summary>For a cmdlet with an -End parameter, whose name leaves it no way to override the method End.</summary>
public abstract class CroppingCmdlet : StageCmdlet
{
    private protected CroppingCmdlet()
    {
    }

    private protected sealed override void End()
    {
        base.End();
        Finish();
    }

    /// <summary>Runs after the last input, when every job has been delivered.</summary>
    private protected abstract void Finish();
}
