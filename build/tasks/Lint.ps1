# The analysers and nullable checks run in every compile; this adds layout, the length of lines, and PowerShell's parser.
param()

dotnet format (Get-RepositoryPath 'VbDcmm.slnx') --verify-no-changes

$scripts = @(Get-ChildItem -LiteralPath (Get-RepositoryPath) -File) +
    @(Get-ChildItem -LiteralPath (Get-RepositoryPath) -Directory | Where-Object Name -NotIn artifacts, bin | Get-ChildItem -Recurse -File)
$faults = foreach ($script in $scripts | Where-Object Extension -In .ps1, .psm1, .psd1) {
    $errors = $null
    $tree = [System.Management.Automation.Language.Parser]::ParseFile($script.FullName, [ref] $null, [ref] $errors)
    $errors | ForEach-Object { "$($script.FullName):$($_.Extent.StartLineNumber): $($_.Message)" }
    if ($script.FullName.StartsWith((Get-RepositoryPath 'tests'))) { continue }
    $tree.FindAll({ $args[0] -is [System.Management.Automation.Language.ParameterAst] }, $true) |
        Where-Object { -not $_.Attributes.Where({ $_ -is [System.Management.Automation.Language.TypeConstraintAst] }) } |
        ForEach-Object { "$($script.FullName):$($_.Extent.StartLineNumber): $($_.Name) has no type." }
}
$faults = @($faults) + @($scripts | Where-Object { $_.Extension -eq '.cs' -and $_.FullName -notmatch '[\\/]obj[\\/]' } |
        Select-String -Pattern '^.{161}' | ForEach-Object { "$($_.Path):$($_.LineNumber): The line has over 160 characters." }) | Where-Object { $_ }
if ($faults) { throw ($faults -join "`n") }
