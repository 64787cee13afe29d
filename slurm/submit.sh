#!/usr/bin/env bash
# Submits an analysis as a Slurm job array, and a job that merges the shards once all have succeeded.
# Run it again after a failure: each shard carries on where it stopped, and no finished trace is fitted again.
# With -Force, all start afresh.
#
# Usage: submit.sh DATA OUTPUT SHARDS [Invoke-VbDcmm's parameters...]
# sbatch takes its own options from SBATCH_PARTITION, SBATCH_TIMELIMIT and the like.
# VBDCMM_CPUS sets the cores for each job (1), and VBDCMM_PWSH the command that starts PowerShell (pwsh).
set -euo pipefail
if [ $# -lt 3 ] || ! [[ $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: submit.sh DATA OUTPUT SHARDS [-FrameTime 0.1 ...]" >&2
  exit 2
fi
here=$(dirname "$(realpath -- "$0")")
data=$(realpath -se -- "$1") output=$(realpath -sm -- "$2") count=$3
shift 3

# The shell makes nothing of an unquoted $false, and PowerShell would then take the switch as given.
for word in "$@"; do
  if [[ $word =~ ^-[A-Za-z]+:$ ]]; then
    echo "$word has no value. Write ${word}false or ${word}true, with no dollar sign." >&2
    exit 2
  fi
done
mkdir -p "$output/logs"

# Jobs inherit our environment. If we run in an array ourselves, the merge would take itself for a shard.
unset "${!SLURM_ARRAY_@}" SBATCH_ARRAY_INX

# Slurm reads % in a log's name as a pattern.
logs=${output//%/%%}/logs
options=(--parsable "--cpus-per-task=${VBDCMM_CPUS:-1}")
job=("$here/job.sbatch" "$here/Invoke-Job.ps1" "$data" "$output" "$count" "$@")

array=$(sbatch "${options[@]}" "--array=1-$count" "--output=$logs/shard-%a-%A.log" "${job[@]}")
echo "shards ${array%%;*}"
merge=$(sbatch "${options[@]}" "--dependency=afterok:${array%%;*}" --kill-on-invalid-dep=yes "--output=$logs/merge-%j.log" "${job[@]}")
echo "merge ${merge%%;*}"
