# Writes docs/commands.md from the help that the build made.
param([string] $OutputPath = (Get-RepositoryPath 'docs/commands.md'))

$help = [xml][System.IO.File]::ReadAllText((Get-RepositoryPath 'en-US/VbDcmm.PowerShell.dll-Help.xml'))
$commands = $help.helpItems.command | Sort-Object { $_.details.name }

function Format-Text([string[]] $Paragraphs) { ($Paragraphs -join ' ') -replace '[\\|*_<$]', '\$0' }

function Format-Link([string] $Name) { "[$Name](#$($Name.ToLowerInvariant()))" }

function Format-Meaning([System.Xml.XmlElement] $Parameter) {
    $choices = $Parameter.parameterValueGroup.parameterValue
    $text = Format-Text $Parameter.description.para
    $unnamed = $choices | Where-Object { $text -notmatch "\b$_\b" }
    $unnamed ? "$text Choices: $($choices -join ', ')." : $text
}

# A parameter that several commands share is explained once, under the one with the fewest parameters.
$explainedIn = @{}
foreach ($command in $commands | Sort-Object { @($_.parameters.parameter).Count } -Stable) {
    foreach ($parameter in $command.parameters.parameter) { $explainedIn["$($parameter.name) $(Format-Meaning $parameter)"] ??= $command.details.name }
}

function Format-Command([System.Xml.XmlElement] $Command) {
    $name = $Command.details.name
    $rows = $Command.parameters.parameter | Where-Object name -NotIn WhatIf, Confirm | ForEach-Object {
        $meaning = Format-Meaning $_
        [pscustomobject]@{ Name = "``-$($_.name)``"; Meaning = $meaning; Owner = $explainedIn["$($_.name) $meaning"] }
    }
    '', "## $name", '', (Format-Text $Command.details.description.para)
    '', '```powershell', @($Command.examples.example)[0].code, '```'
    if ($own = $rows | Where-Object Owner -EQ $name) {
        '', '| Parameter | Meaning |', '|---|---|'
        $own | ForEach-Object { "| $($_.Name) | $($_.Meaning) |" }
    }
    $rows | Where-Object Owner -NE $name | Group-Object Owner | ForEach-Object { '', "As in $(Format-Link $_.Name): $($_.Group.Name -join ', ')." }
}

$lines = @(
    '# Commands', ''
    '`./build.ps1 -Task Reference` writes this page from the help. `Get-Help NAME -Full` has more examples, and explains every column.', ''
    $commands.ForEach({ Format-Link $_.details.name }) -join ' · '
    $commands | ForEach-Object { Format-Command $_ }
)
[System.IO.File]::WriteAllText($ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($OutputPath), ($lines -join "`n") + "`n")
