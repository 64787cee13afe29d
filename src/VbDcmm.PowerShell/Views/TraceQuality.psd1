@{
    Type    = 'VbDcmm.Cleaning.TraceQuality'
    Columns = @(
        @{ Property = 'Name'; Width = 19; Left = $true }
        @{ Property = 'Score'; Width = 5; Format = 'F2' }
        @{ Property = 'UsableFrameCount'; Width = 16 }
        @{ Property = 'BleachSteps'; Width = 11 }
        @{ Property = 'Brightness'; Width = 10; Format = 'G5' }
        @{ Property = 'Wander'; Width = 6; Format = 'F2' }
        @{ Property = 'Noise'; Width = 8; Format = 'G3' }
    )
}
