@{
    Type    = 'VbDcmm.Results.DwellComponent'
    Columns = @(
        @{ Property = 'Name'; Width = 12; Left = $true }
        @{ Property = 'Level'; Width = 5 }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Component'; Width = 9 }
        @{ Property = 'Rate'; Width = 8; Script = 'if ($_.IsUpperLimit) { [double]::IsFinite($_.Upper) ? "<{0:G2}" -f $_.Upper : "not seen" } else { "{0:G3}" -f $_.Rate }' }
        @{ Property = 'Lower'; Width = 8; Script = 'if (-not $_.IsUpperLimit) { "{0:G3}" -f $_.Lower }' }
        @{ Property = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'Weight'; Width = 8; Format = 'G3' }
        @{ Property = 'EvidenceGain'; Width = 12; Format = 'F1' }
    )
}
