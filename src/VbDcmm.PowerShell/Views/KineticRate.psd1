@{
    Type    = 'VbDcmm.Results.KineticRate'
    Columns = @(
        @{ Property = 'Name'; Width = 17; Left = $true }
        @{ Property = 'Kind'; Width = 10; Left = $true }
        @{ Label = 'In'; Width = 7; Left = $true; Script = 'if ($_.State) { "state $($_.State)" } elseif ($_.Level) { "level $($_.Level)" }' }
        @{ Property = 'From'; Width = 4 }
        @{ Property = 'To'; Width = 2 }
        @{ Property = 'Rate'; Width = 8; Script = 'if ($_.IsUpperLimit) { [double]::IsFinite($_.Upper) ? "<{0:G2}" -f $_.Upper : "not seen" } elseif ($_.IsLowerLimit) { ">{0:G3}" -f $_.Lower } else { "{0:G3}" -f $_.Rate }' }
        @{ Property = 'Lower'; Width = 8; Script = 'if (-not $_.IsUpperLimit) { "{0:G3}" -f $_.Lower }' }
        @{ Property = 'Upper'; Width = 8; Format = 'G3' }
        @{ Property = 'Unit'; Width = 7; Left = $true }
        @{ Property = 'EventCount'; Width = 10 }
        @{ Property = 'RHat'; Width = 5; Format = 'F2' }
    )
}
