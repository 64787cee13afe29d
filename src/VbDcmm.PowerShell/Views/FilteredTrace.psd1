@{
    Type    = 'VbDcmm.Results.Molecules.FilteredTrace'
    Columns = @(
        @{ Property = 'Name'; Width = 25; Left = $true }
        @{ Property = 'Levels'; Width = 24; Left = $true; Script = '$_.Levels.ForEach({ $_.ToString([Math]::Abs($_) -ge 100 ? "F0" : "G3", [cultureinfo]::InvariantCulture) }) + @($_.Trace.SignalUnit) -ne $null -join " "' }
        @{ Property = 'SignalToNoise'; Width = 13; Format = 'F1' }
        @{ Property = 'TransitionCount'; Width = 15 }
        @{ Property = 'OutlierCount'; Width = 12 }
    )
}
