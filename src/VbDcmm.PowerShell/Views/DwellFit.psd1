@{
    Type    = 'VbDcmm.Results.DwellFit'
    Columns = @(
        @{ Property = 'Name'; Width = 17; Left = $true }
        @{ Property = 'Level'; Width = 5 }
        @{ Property = 'State'; Width = 5 }
        @{ Property = 'Rate'; Width = 8; Script = 'if ($_.IsUpperLimit) { [double]::IsFinite($_.Upper) ? "<{0:G2}" -f $_.Upper : "not seen" } else { "{0:G3}" -f $_.Rate }' }
        @{ Property = 'Lower'; Width = 8; Script = 'if (-not $_.IsUpperLimit) { "{0:G3}" -f $_.Lower }' }
        @{ Property = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'Phi20'; Width = 5; Format = 'F2' }
        @{ Property = 'PValue'; Width = 8; Format = 'G2' }
        @{ Property = 'DwellCount'; Width = 10 }
        @{ Property = 'Mean'; Width = 8; Format = 'G3' }
    )
}
