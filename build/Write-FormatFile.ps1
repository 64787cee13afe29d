# Turns the short table descriptions in Views/ into PowerShell's format file.
# A column is @{ Property; Width; Label; Format; Script; Left }: Format is a .NET number format, Left aligns text.
# RatesOf = 'Transitions' labels each rate in a list from that property, as in 1>2:0.5.
# Below is a script whose text follows the table at the prompt; Format-Table gives the table alone.
# A window of 80 columns drops what lies beyond, so the columns that matter come first.
param([string] $Source, [string] $Destination)

function Format-Element([string] $Name, [string] $Text) {
    if ($Text) { "<$Name>$([System.Security.SecurityElement]::Escape($Text))</$Name>" }
}

# A window of 80 shows 79 columns, and one that is cut there has its heading broken. So the name's column takes up or gives up the difference.
function Resize-Table([hashtable[]] $Columns) {
    $edge, $end, $inSight = 79, -1, @()
    foreach ($column in $Columns) {
        $column.Width = [Math]::Max($column.Width, ($column.Label ?? $column.Property).Length)
    }
    foreach ($column in $Columns) {
        $room = $edge - $end - 1
        if ($column.Width -gt $room + 1) {
            if ($column.Left -and $room -ge ($column.Label ?? $column.Property).Length) { return $Columns }
            break
        }
        $end += $column.Width + 1
        $inSight += $column
    }
    if ($inSight.Count -eq $Columns.Count -and $end -le $edge) { return $Columns }

    $elastic = $inSight | Sort-Object { $_.Property -eq 'Name' }, { $_.Width - ($_.Label ?? $_.Property).Length } -Bottom 1
    if ($end -gt $edge -and $elastic.Width -eq ($elastic.Label ?? $elastic.Property).Length -and 'Condition' -in $inSight.Property) {
        # No column has room to give, so the one that is most often empty goes out of sight.
        return Resize-Table ($Columns.Where({ $_.Property -ne 'Condition' }) + $Columns.Where({ $_.Property -eq 'Condition' }))
    }
    $elastic.Width += $edge - $end
    $total = -1
    $Columns.Where({ ($total += $_.Width + 1) -le 100 })
}

# PowerShell would cut a cell that is too wide, in the middle of a number too. Gives nothing where the property will do as it is.
function Get-CellScript([hashtable] $Column) {
    $value, $width = ('$_.' + $Column.Property), $Column.Width
    if ($Column.Property -in 'Name', 'OutputPath', 'ReportPath') {
        # Names and paths differ at the end, so a long one loses its start.
        return "if ($value.Length -gt $width) { [char]0x2026 + $value.Substring($value.Length - $($width - 1)) } else { $value }"
    }

    $labelled = '$names = $_.{0}; $rates = {1}; @(for ($i = 0; $i -lt $rates.Count; $i++) {{ $names[$i] + ":" + $rates[$i].ToString("G3") }}) -join " "'
    $text = if ($Column.Script) { $Column.Script }
    elseif ($Column.RatesOf) { $labelled -f $Column.RatesOf, $value }
    elseif ($Column.Format) { "'{0:$($Column.Format)}' -f $value" }
    elseif ($Column.Property -in 'Condition', 'Variables') { $value }
    if (-not $text) { return }

    # Text loses the whole of a number that the edge runs through. A number is rounded to fewer digits.
    $shorten = $Column.Left ?
        'if ($full.Length -gt WIDTH) { ($full.Substring(0, WIDTH - 1) -replace "\d[\d.,E+-]*$") + [char]0x2026 } else { $full }' :
        ('$text = $full; for ($digits = 6; $digits -gt 0 -and $text.Length -gt WIDTH; $digits--) ' +
        '{ $text = $full -replace "\d[\d.,]*(E[+-]\d+)?", { [double]::Parse($_.Value).ToString("G$digits") } }; $text')
    "`$full = [string]`$($text); " + $shorten.Replace('WIDTH', "$width")
}

$views = foreach ($file in Get-ChildItem -LiteralPath $Source -Filter *.psd1 | Sort-Object Name) {
    $view = Import-PowerShellDataFile -LiteralPath $file.FullName
    $width = ($view.Columns.Width | Measure-Object -Sum).Sum + $view.Columns.Count - 1
    if ($width -ge 100) { throw "The table in $($file.Name) is $width columns wide. Keep it under 100." }
    $view.Columns = Resize-Table $view.Columns
    if ($view.Below) {
        $script = '($_ | Format-Table | Out-String -Width 79).Trim() + [Environment]::NewLine * 2 + ' + $view.Below
        "<View><Name>$($view.Type).Text</Name><ViewSelectedBy><TypeName>$($view.Type)</TypeName></ViewSelectedBy>"
        '<CustomControl><CustomEntries><CustomEntry><CustomItem><ExpressionBinding>'
        Format-Element ScriptBlock $script
        '</ExpressionBinding></CustomItem></CustomEntry></CustomEntries></CustomControl></View>'
    }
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
        $cell = Get-CellScript $column
        if ($cell) { Format-Element ScriptBlock $cell } else { Format-Element PropertyName $column.Property }
        '</TableColumnItem>'
    }
    '</TableColumnItems></TableRowEntry></TableRowEntries></TableControl></View>'
}
Set-Content -LiteralPath $Destination -Value "<Configuration><ViewDefinitions>`n$($views -join "`n")`n</ViewDefinitions></Configuration>"
