# Compiles the module into bin/, where the manifest looks for it, and writes its help into en-US/.
param()

dotnet build (Get-RepositoryPath 'src/VbDcmm.PowerShell') --configuration Release --verbosity quiet --nologo
$built = Get-RepositoryPath 'artifacts/bin/VbDcmm.PowerShell/release'
$bin = Get-RepositoryPath 'bin'
$null = [System.IO.Directory]::CreateDirectory($bin)
$retired = [System.IO.Directory]::CreateDirectory((Get-RepositoryPath 'artifacts/retired')).FullName
$changed = $false
foreach ($file in Get-ChildItem -LiteralPath $built -Filter *.dll) {
    $target = [System.IO.FileInfo](Join-Path $bin $file.Name)
    if ($target.Exists -and $target.LastWriteTimeUtc -eq $file.LastWriteTimeUtc) { continue }
    # A shell may have the old file loaded. Overwriting would corrupt that shell, and Windows will not delete the file, but it can be moved.
    foreach ($old in [System.IO.Directory]::GetFiles($bin, $file.Name, 'AllDirectories')) {
        [System.IO.File]::Move($old, (Join-Path $retired "$(New-Guid).dll"))
    }
    $null = $file.CopyTo($target.FullName)
    $changed = $true
}
Get-ChildItem -LiteralPath $retired | Remove-Item -ErrorAction Ignore
if ($changed) { & (Get-RepositoryPath 'build/Write-Precompiled.ps1') -Bin $bin }
if ($changed -and [System.Runtime.Loader.AssemblyLoadContext]::All.Name -contains "VbDcmm $bin") {
    Write-Warning 'This PowerShell has the old VbDcmm loaded, and keeps it. Start a new one to use what was just built.'
}
& (Get-RepositoryPath 'build/Write-FormatFile.ps1') -Source (Get-RepositoryPath 'src/VbDcmm.PowerShell/Views') -Destination (Join-Path $bin 'VbDcmm.Format.ps1xml')

$help = [System.IO.Directory]::CreateDirectory((Get-RepositoryPath 'en-US')).FullName
Copy-Item -LiteralPath (Get-RepositoryPath 'src/VbDcmm.PowerShell/Help/about_VbDcmm.help.txt') -Destination $help
$commands = [System.IO.FileInfo](Join-Path $help 'VbDcmm.PowerShell.dll-Help.xml')
$sources = @(Get-ChildItem -LiteralPath $built -Filter VbDcmm.*) + @(Get-Item -LiteralPath (Get-RepositoryPath 'build/Write-Help.ps1'), (Get-RepositoryPath 'VbDcmm.psd1'))
if ($sources.LastWriteTimeUtc -gt $commands.LastWriteTimeUtc) {
    Invoke-InNewShell 'build/Write-Help.ps1' $built, $commands.FullName
}
