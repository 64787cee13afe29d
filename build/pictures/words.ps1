# The diagram in docs/words.md: the model on the left, and a trace simulated from it on the right.
Add-Picture levels-and-states.svg {
    param([string] $Path)
    $trace = New-SyntheticTrace -Level 0.2, 0.8 -Rate (0.3, 0.3), (2, 2) -SwitchRate 0.03 -Noise 0.04 -FrameCount 500 -FrameTime 0.1 -Seed 1 -Count 100 |
        Where-Object { $_.TrueStatePath[0] -eq 1 -and ($_.TrueStatePath[0..229] -ne 1).Count + ($_.TrueStatePath[330..499] -ne 2).Count -eq 0 } |
        Select-Object -First 1
    $left = 400
    $switch = $left + ($trace.TrueStatePath[0..499] -eq 1).Count
    $points = (0..499).ForEach({ "$($left + $_),$([int](185 - 150 * $trace.Signal[$_]))" }) -join ' '

    function Format-Arrow([int] $X1, [int] $Y1, [int] $X2, [int] $Y2, [double] $Width = 1.2) {
        "<path d='M$X1 $Y1 L$X2 $Y2' stroke='#222' stroke-width='$Width' marker-end='url(#head)'/>"
    }

    function Format-State([int] $X, [string] $Name, [string] $Fill, [double] $Width) {
        "<rect x='$X' y='10' width='140' height='180' rx='8' fill='$Fill'/><text x='$($X + 70)' y='32' font-weight='bold'>$Name</text>"
        "<rect x='$($X + 30)' y='52' width='80' height='26' rx='13' fill='white' stroke='#222'/><text x='$($X + 70)' y='70'>Level 2</text>"
        "<rect x='$($X + 30)' y='142' width='80' height='26' rx='13' fill='white' stroke='#222'/><text x='$($X + 70)' y='160'>Level 1</text>"
        Format-Arrow ($X + 58) 137 ($X + 58) 90 $Width
        Format-Arrow ($X + 82) 83 ($X + 82) 130 $Width
    }

    Set-Content -LiteralPath $Path -Value @(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 965 220' font-family='Helvetica, Arial, sans-serif' font-size='14' text-anchor='middle'>"
        "<marker id='head' markerUnits='userSpaceOnUse' markerWidth='12' markerHeight='12' refX='5' refY='6' orient='auto'>"
        "<path d='M0 0 L12 6 L0 12 Z' fill='#222'/></marker><rect width='965' height='220' fill='white'/>"
        Format-State 10 'State 1: slow' '#d4e7f3' 1.2
        Format-State 220 'State 2: fast' '#f9e0cc' 4
        Format-Arrow 155 102 208 102
        Format-Arrow 215 118 162 118
        "<text x='185' y='88'>switch</text><text x='185' y='211'>The model. A jump between levels is a transition.</text>"
        "<path d='M$left 10 H$switch V190 H$left Z' fill='#d4e7f3'/><path d='M$switch 10 H900 V190 H$switch Z' fill='#f9e0cc'/>"
        "<text x='$(($left + $switch) / 2)' y='32' font-weight='bold'>State 1</text>"
        "<text x='$(($switch + 900) / 2)' y='32' font-weight='bold'>State 2</text>"
        "<polyline points='$points' fill='none' stroke='#222'/><text x='932' y='70'>Level 2</text><text x='932' y='160'>Level 1</text>"
        "<text x='650' y='211'>The signal against time. A stay on one level is a dwell.</text></svg>"
    )
}
