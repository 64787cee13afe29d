@{
    Type    = 'VbDcmm.Cleaning.TraceQuality'
    Columns = @(
        @{ Property = 'Name'; Width = 19; Left = $true }
        @{ Property = 'UsableFrameCount'; Width = 16 }
        @{ Property = 'BleachSteps'; Width = 11 }
        @{ Property = 'Brightness'; Width = 10; Format = 'G5' }
        @{ Property = 'Noise'; Width = 8; Format = 'G3' }
        @{ Property = 'Correlation'; Width = 11; Format = 'F2' }
        @{ Property = 'Stoichiometry'; Width = 13; Format = 'F2' }
    )
}
