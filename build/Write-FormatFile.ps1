# Turns the short table descriptions in Views/ into PowerShell's format file.
# A column is @{ Property; Width; Label; Format; Script; Left }: Format is a .NET number format, Left aligns text.
# A window of 80 columns drops what lies beyond, so the columns that matter come first, and one ends at its edge.
param([string] $Source, [string] $Destination)

function Format-Element([string] $Name, [string] $Text) {
    if ($Text) { "<$Name>$([System.Security.SecurityElement]::Escape($Text))</$Name>" }
}

$views = foreach ($file in Get-ChildItem -LiteralPath $Source -Filter *.psd1 | Sort-Object Name) {
    $view = Import-PowerShellDataFile -LiteralPath $file.FullName
    $width = ($view.Columns.Width | Measure-Object -Sum).Sum + $view.Columns.Count - 1
    if ($width -ge 100) { throw "The table in $($file.Name) is $width columns wide. Keep it under 100." }
    "<View><Name>$($view.Type)</Name><ViewSelectedBy><TypeName>$($view.Type)</TypeName></ViewSelectedBy>"
    '<TableControl><TableHeaders>'
    foreach ($column in $view.Columns) {
        '<TableColumnHeader>'
        Format-Element Label ($column.Label ?? $column.Property)
        Format-Element Width $column.Width
        Format-Element Alignment ($column.Left ? 'Left' : 'Right')
        '</TableColumnHeader>'
    }
    '</TableHeaders><TableRowEntries><TableRowEntry><TableColumnItems>'
    foreach ($column in $view.Columns) {
        '<TableColumnItem>'
        if ($column.Script) { Format-Element ScriptBlock $column.Script }
        elseif ($column.Property -in 'Name', 'OutputPath') {
            # Names and paths differ at the end, so a long one loses its start.
            $text = '$_.' + $column.Property
            Format-Element ScriptBlock "if ($text.Length -gt $($column.Width)) { [char]0x2026 + $text.Substring($text.Length - $($column.Width - 1)) } else { $text }"
        }
        else { Format-Element PropertyName $column.Property }
        if ($column.Format) { Format-Element FormatString "{0:$($column.Format)}" }
        '</TableColumnItem>'
    }
    '</TableColumnItems></TableRowEntry></TableRowEntries></TableControl></View>'
}
Set-Content -LiteralPath $Destination -Value "<Configuration><ViewDefinitions>`n$($views -join "`n")`n</ViewDefinitions></Configuration>"
