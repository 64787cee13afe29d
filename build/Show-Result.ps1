# Prints the gist of a folder of results.
param([psobject] $Summary)

function Import-Table([string] $Name) { Import-Csv -LiteralPath (Join-Path $Summary.OutputPath "$Name.csv") }

function Get-RateColumn([string] $Property, [string] $Label) {
    $rows = @(Import-Table cluster-rates)
    @{
        Label      = $Label
        Expression = {
            $own = $rows | Where-Object Cluster -EQ $_.Cluster | Where-Object Condition -CEQ $_.Condition
            @($own).ForEach({ '{0}:{1:G3}' -f $_.Transitions, [double]$_.$Property }) -join ' '
        }.GetNewClosure()
    }
}

$traces = @(Import-Table traces)
$traces | Group-Object StateCount | Format-Table @{ Label = 'StateCount'; Expression = 'Name' }, @{ Label = 'Traces'; Expression = 'Count' } | Out-Host

if ($Summary.ClusterCount) {
    Import-Table clusters |
        Format-Table -AutoSize -Wrap Cluster, Partner, ArrowCount, (Get-RateColumn BeforeRate 'Rates before'), (Get-RateColumn AfterRate 'Rates after'), Unit | Out-Host
}
elseif (-not $Summary.Verdict) {
    # Level numbers mean the same only among traces with as many levels.
    $alike = $traces.Where({ $_.StateCount -eq '1' -and $_.LevelCount -ne '1' }) | Group-Object LevelCount | Sort-Object Count -Bottom 1
    $names = [System.Collections.Generic.HashSet[string]]::new([string[]]@($alike.Group.Name))
    $steps = Import-Table rates | Where-Object { $_.Kind -eq 'Transition' -and $_.Rate -match '\d' -and $names.Contains($_.Name) } | Group-Object Unit, From, To
    if ($steps) { Write-Host "Rate constants of the traces with one state and $($alike.Name) levels. An ensemble fits one set to all, with intervals." }
    $steps | ForEach-Object {
        $rates = @([double[]]$_.Group.Rate | Sort-Object)
        $median = ($rates[[Math]::Floor(($rates.Count - 1) / 2)] + $rates[[Math]::Floor($rates.Count / 2)]) / 2
        [pscustomobject]@{ From = $_.Group[0].From; To = $_.Group[0].To; Median = '{0:G3}' -f $median; Unit = $_.Group[0].Unit; Traces = $_.Count }
    } | Format-Table -AutoSize | Out-Host
}

# Last, so that the verdict stays on the screen.
$Summary | Out-Host
