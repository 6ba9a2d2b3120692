#!/usr/bin/env bash
# Submits a job as a Slurm array, and a merge that waits for it:
#
#   cargo build --release --examples
#   examples/slurm.sh z7-site 100 target/release/examples/threshold --lattice z7 --max-size 1.2e7 --runs 1e5
#
# The result is FOLDER/result.json. Submit again to finish the job or, with more --runs, to extend
# it. Edit the resources below, or set SBATCH_PARTITION, SBATCH_TIMELIMIT and their like.
#
#SBATCH --cpus-per-task=1
#SBATCH --time=4:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -euo pipefail

if [[ ${1:-} == --task ]]; then
    folder=$2 shards=$3
    "${@:4}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/shard-$SLURM_ARRAY_TASK_ID.json" &
    worker=$!
    # Slurm sends USR1 a minute before the time limit: save, and queue again.
    trap 'kill -TERM $worker; wait $worker || scontrol requeue "$SLURM_JOB_ID"; exit' USR1
    # Slurm signals the worker too. Stay until it has saved.
    trap 'wait $worker; exit' TERM
    wait $worker
    exit
elif [[ ${1:-} == --merge ]]; then
    exec "$3" "$2"/shard-*.json --out "$2/merged.json" --json --plot "$2/result.svg" > "$2/result.json"
elif (($# < 3)); then
    echo "usage: $0 FOLDER SHARDS PROGRAM [FLAGS...]" >&2
    exit 2
fi

folder=$1 shards=$2
mkdir -p "$folder"
array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$folder/shard-%a.log" "$0" --task "$@")
merge=$(sbatch --parsable --dependency="afterany:${array%;*}" --output="$folder/merge.log" \
    "$0" --merge "$folder" "$(dirname "$3")/merge")
echo "array ${array%;*}, merge ${merge%;*}"
