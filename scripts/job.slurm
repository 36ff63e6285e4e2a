#!/usr/bin/env bash
#SBATCH --job-name=ddsnes
#SBATCH --ntasks=4
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
#
# Stops five minutes before the time limit, requeues itself, and goes on from the checkpoint.
#
#   sbatch scripts/job.slurm run.h5 -model pme -cells 4000,4000
#
# As a job array it gives one option another value in each task, and writes run-0.h5, run-1.h5, ...
#
#   SWEEP="-pme_m 2 4 6" sbatch --array=0-2 scripts/job.slurm run.h5 -model pme
#
# Where srun has no default plugin for MPI, put SLURM_MPI_TYPE=pmix (MPICH: pmi2) before sbatch.
# DDSNES names the command, if it is not .venv/bin/ddsnes under the folder of submission.
set -u
ddsnes=${DDSNES:-${SLURM_SUBMIT_DIR:-.}/.venv/bin/ddsnes}
output=${1:?"usage: sbatch job.slurm RESULT.h5 [options]"}
shift
job=$SLURM_JOB_ID

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    read -r -a sweep <<<"${SWEEP:-}"
    value=${sweep[SLURM_ARRAY_TASK_ID + 1]:-}
    if [ -z "$value" ]; then
        echo "job.slurm: SWEEP has no value for task $SLURM_ARRAY_TASK_ID" >&2
        exit 2
    fi
    set -- "$@" "${sweep[0]}" "$value"
    output=${output%.h5}-$SLURM_ARRAY_TASK_ID.h5
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
fi

# -overwrite starts afresh when the job is submitted, and never when it is requeued.
afresh= previous=
for word in "$@"; do
    case $previous=$word in
    *-overwrite=0 | *-overwrite=false | *-overwrite=no | *-overwrite=off) afresh= ;;
    *=-overwrite | *=--overwrite | *-overwrite=?*) afresh=1 ;;
    esac
    previous=$word
done
[ "${SLURM_RESTART_COUNT:-0}" = 0 ] || afresh=

# The options go along on a restart too, so that a file of another problem is refused.
if [ -e "$output" ] && [ -z "$afresh" ]; then mode=-restart; else mode=-output; fi
srun "$ddsnes" "$@" "$mode" "$output" &
step=$!
trap 'kill -USR1 "$step"' USR1  # srun passes it on to every rank

# A signal ends `wait` early, so wait again while the step lives.
while :; do
    wait "$step"
    status=$?
    kill -0 "$step" 2>/dev/null || break
done
if [ "$status" -gt 128 ]; then  # the signal may have come just as the step ended
    wait "$step"
    status=$?
fi

if [ "$status" = 75 ]; then
    echo "job.slurm: stopped with a checkpoint; requeueing $job"
    exec scontrol requeue "$job"
fi
exit "$status"
