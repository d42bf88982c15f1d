#!/usr/bin/env bash
# Runs a case to its end over as many Slurm jobs as it needs:
#
#   sbatch examples/slurm-job.sh tank.yaml [-o DIR] [--set KEY=VALUE]... [-- PETSC OPTIONS]
#
# Ten minutes before the time limit Slurm sends this script SIGUSR1. The run ends its step and writes a checkpoint, and
# the job goes back into the queue. After a failed node or a preemption Slurm requeues it by itself.
#
#SBATCH --job-name=spindrift
#SBATCH --ntasks=64
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Load the modules that spindrift was built with here.

case_file=${1:?give the case file}
shift

messages=$(mktemp)
trap 'rm -f "$messages"' EXIT
time_is_up=false
trap 'time_is_up=true; kill -USR1 "$launcher" 2>/dev/null' USR1

# --restart also starts a case that has no results yet. Only a background command lets the trap run at once.
"${MPIEXEC:-mpiexec}" -n "$SLURM_NTASKS" spindrift run "$case_file" --restart "$@" 2> >(tee "$messages" >&2) &
launcher=$!

# A signal interrupts `wait`, so wait until the launcher has really gone.
while kill -0 "$launcher" 2>/dev/null; do wait "$launcher"; done
wait "$launcher"
status=$?

# A run that failed, or that somebody stopped, stays stopped. The message decides, once `tee` has had time to copy it,
# because MPICH's launcher may exit with 0 after a signal.
if $time_is_up && sleep 1 && grep -q 'stopped by SIGUSR1' "$messages"; then
    scontrol requeue "$SLURM_JOB_ID"
    exit
fi
exit "$status"
