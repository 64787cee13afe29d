# Does DTotal predict the overlap? Pipe in the rows of Measure-RateRatio.ps1 or Measure-SwitchRate.ps1.
# DTotal is the true model's; FittedDTotal is what the fits report, which is all that an experiment has.
param([ValidateSet('DTotal', 'FittedDTotal')] [string] $By = 'DTotal')

$input | Where-Object $By | Group-Object FrameCount, { [Math]::Round([double] $_.$By) } | ForEach-Object {
    $overlap = $_.Group | Measure-Object Overlap -Average -Minimum -Maximum
    [pscustomobject]@{ FrameCount = [int] $_.Values[0]; $By = $_.Values[1]; PointCount = $_.Count; Overlap = $overlap.Average; Least = $overlap.Minimum; Most = $overlap.Maximum }
} | Sort-Object FrameCount, $By
