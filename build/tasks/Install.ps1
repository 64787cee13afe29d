# Copies the module to where the user's PowerShell looks for modules, or into the given folder.
param([string] $OutputPath, [switch] $Force)

if (-not $OutputPath) {
    $OutputPath = $IsWindows ? (Join-Path ([Environment]::GetFolderPath('MyDocuments')) 'PowerShell/Modules') :
        [System.Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES')
}

$module = Join-Path $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($OutputPath) 'VbDcmm'
if (Test-Path -LiteralPath $module) {
    # A copy of the source has a manifest too, and must never be deleted.
    $isInstalled = (Test-Path -LiteralPath (Join-Path $module 'VbDcmm.psd1')) -and -not (Test-Path -LiteralPath (Join-Path $module 'build.ps1'))
    if (-not $isInstalled) { throw "$module exists, and this task did not make it. Move it away, or give another -OutputPath." }
    if (-not $Force) { throw "$module exists. Close every PowerShell that uses it, and add -Force to replace it." }
    Remove-Item -LiteralPath $module -Recurse
}

Copy-Module $module
Write-Host "Installed in $module"
