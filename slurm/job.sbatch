#!/usr/bin/env bash
#SBATCH --job-name=vbdcmm
#SBATCH --ntasks=1
# One shard if it runs in an array, or else the merge. submit.sh gives the arguments.
# Load PowerShell here if your cluster needs it, for example: module load powershell
set -eu

# Unquoted, so that the command may have words of its own, as "dotnet pwsh" has.
exec ${VBDCMM_PWSH:-pwsh} -NoProfile -NonInteractive -File "$@"
