# Writes the help that Get-Help shows. The words come from the cmdlets' XML comments, and the syntax from the cmdlets themselves.
param([string] $CommentFolder, [string] $Destination)

$ErrorActionPreference = 'Stop'
Import-Module (Join-Path $PSScriptRoot '../VbDcmm.psd1')
$members = [hashtable]::new([StringComparer]::Ordinal)
foreach ($file in Get-ChildItem -LiteralPath $CommentFolder -Filter VbDcmm.*.xml) {
    foreach ($member in ([xml][System.IO.File]::ReadAllText($file)).SelectNodes('//member')) { $members[$member.GetAttribute('name')] = $member }
}
$common = [System.Management.Automation.Cmdlet]::CommonParameters

function Format-Text([string] $Text) { [System.Security.SecurityElement]::Escape($Text) }

function Format-Paragraph([object[]] $Nodes) {
    foreach ($node in $Nodes) { "<maml:para>$(Format-Text (($node -is [string] ? $node : $node.InnerText) -replace '\s+', ' ').Trim())</maml:para>" }
}

function Format-Parameter([System.Management.Automation.CmdletInfo] $Command, [System.Management.Automation.CommandParameterInfo] $Parameter) {
    $property = $Command.ImplementingType.GetProperty($Parameter.Name)
    $words = if ($property) { $members["P:$($property.DeclaringType.FullName).$($property.Name)"].SelectSingleNode('summary') }
    elseif ($Parameter.Name -eq 'WhatIf') { 'Says what would be written, and writes nothing.' }
    else { 'Asks before writing.' }
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    $choices = $type.IsEnum ? $type.GetEnumNames() : $Parameter.Attributes.ValidValues
    $pipeline = @(if ($Parameter.ValueFromPipeline) { 'ByValue' }; if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' }) -join ', '
    $wildcards = [bool]$Parameter.Attributes.Where({ $_ -is [SupportsWildcards] })
    '<command:parameter required="{0}" globbing="{1}" pipelineInput="{2}" position="{3}" aliases="{4}">' -f @(
        "$($Parameter.IsMandatory)".ToLowerInvariant(), "$wildcards".ToLowerInvariant(), ($pipeline ? "True ($pipeline)" : 'False')
        ($Parameter.Position -ge 0 ? $Parameter.Position : 'named'), (($Parameter.Aliases -join ', '), 'none' -ne '')[0])
    "<maml:name>$($Parameter.Name)</maml:name><maml:description>$(Format-Paragraph @(, $words))</maml:description>"
    if ($choices) { "<command:parameterValueGroup>$($choices -replace '.+', '<command:parameterValue>$0</command:parameterValue>')</command:parameterValueGroup>" }
    if ($type -ne [switch]) { "<command:parameterValue required=`"true`">$($type.Name)</command:parameterValue>" }
    "<dev:type><maml:name>$($type.Name)</maml:name></dev:type>"
    if (($words.InnerText -replace '\s+', ' ') -match 'The default is (.+?)[.,;:](\s|$)') { "<dev:defaultValue>$(Format-Text $Matches[1])</dev:defaultValue>" }
    '</command:parameter>'
}

function Format-Command([System.Management.Automation.CmdletInfo] $Command) {
    $comment = $members["T:$($Command.ImplementingType.FullName)"]
    '<command:command xmlns:maml="http://schemas.microsoft.com/maml/2004/10" xmlns:command="http://schemas.microsoft.com/maml/dev/command/2004/10" xmlns:dev="http://schemas.microsoft.com/maml/dev/2004/10">'
    "<command:details><command:name>$($Command.Name)</command:name><command:verb>$($Command.Verb)</command:verb><command:noun>$($Command.Noun)</command:noun>"
    "<maml:description>$(Format-Paragraph @($comment.SelectNodes('summary')))</maml:description></command:details>"
    "<maml:description>$(Format-Paragraph @($comment.SelectNodes('remarks/para|remarks[not(para)]')))</maml:description><command:syntax>"
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem><maml:name>$($Command.Name)</maml:name>"
        $set.Parameters | Where-Object Name -NotIn $common | Sort-Object { $_.Position -ge 0 ? $_.Position : 100 } -Stable | ForEach-Object { Format-Parameter $Command $_ }
        '</command:syntaxItem>'
    }
    '</command:syntax><command:parameters>'
    $parameters = $Command.ParameterSets.Parameters | Where-Object Name -NotIn $common | Sort-Object Name -Unique
    $parameters | ForEach-Object { Format-Parameter $Command $_ }
    '</command:parameters><command:inputTypes>'
    foreach ($piped in $parameters | Where-Object ValueFromPipeline) {
        "<command:inputType><dev:type><maml:name>$($piped.ParameterType.Name)</maml:name></dev:type><maml:description>$(Format-Paragraph "See -$($piped.Name).")</maml:description></command:inputType>"
    }
    '</command:inputTypes><command:returnValues>'
    foreach ($type in $Command.OutputType.Type) {
        # Each property with its meaning: this is where a user looks up a column.
        $lines = @($members["T:$($type.FullName)"].summary | Where-Object { $_ }) + @($type.GetProperties() | ForEach-Object {
                if ($own = $members["P:$($type.FullName).$($_.Name)"]) { "$($_.Name): $($own.InnerText)" } })
        "<command:returnValue><dev:type><maml:name>$($type.FullName)</maml:name></dev:type><maml:description>$(Format-Paragraph $lines)</maml:description></command:returnValue>"
    }
    if (-not $Command.OutputType) { '<command:returnValue><dev:type><maml:name>None</maml:name></dev:type></command:returnValue>' }
    '</command:returnValues><command:examples>'
    $number = 0
    foreach ($example in $comment.SelectNodes('example')) {
        $code = ($example.SelectSingleNode('code').InnerText.Trim() -split '\r?\n').Trim() -join "`n"
        "<command:example><maml:title>---------- Example $((++$number)) ----------</maml:title><dev:code>$(Format-Text $code)</dev:code>"
        "<dev:remarks><maml:para></maml:para>$(Format-Paragraph @($example.SelectNodes('para')))</dev:remarks></command:example>"
    }
    '</command:examples><command:relatedLinks><maml:navigationLink><maml:linkText>about_VbDcmm</maml:linkText></maml:navigationLink></command:relatedLinks></command:command>'
}

$commands = Get-Command -Module VbDcmm | ForEach-Object { Format-Command $_ }
Set-Content -LiteralPath $Destination -Value (@('<?xml version="1.0" encoding="utf-8"?>', '<helpItems schema="maml" xmlns="http://msh">') + $commands + '</helpItems>')
