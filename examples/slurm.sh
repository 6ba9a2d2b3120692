#!/usr/bin/env bash
# Submits a job as a Slurm array, and a merge that waits for it:
#
#   cargo build --release --examples
#   examples/slurm.sh z3-site 100 target/release/examples/threshold --lattice z3 --error 2e-7
#
# The result is FOLDER/result.json. Submit again to finish the job or, with a smaller --error or more
# --runs, to extend it. Edit the resources below, or set SBATCH_PARTITION, SBATCH_TIMELIMIT,
# SBATCH_MEM_PER_CPU and their like. Each shard is a task, up to half of the cluster's MaxJobCount or
# to MAX_TASKS if you set that. Beyond it, each task does several shards in turn. The `merge` example
# must lie beside the program, or be named by MERGE.
#
#SBATCH --cpus-per-task=1
#SBATCH --time=4:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@60
set -euo pipefail
# Not an #SBATCH line, which would win over SBATCH_MEM_PER_CPU.
default_memory=2G

if [[ ${1:-} == --task ]]; then
    offset=$2 tasks=$3 folder=$4 shards=$5
    # Not SLURM_JOB_ID, which in the last task stands for the whole array.
    task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    # Slurm sends USR1 a minute before the time limit: save, and queue again.
    trap 'kill -TERM $(jobs -p) 2> /dev/null || true; wait; scontrol requeue "$task"; exit' USR1
    # Slurm signals the worker too. Stay until it has saved.
    trap 'wait; exit 143' TERM
    for ((shard = offset + SLURM_ARRAY_TASK_ID; shard < shards; shard += tasks)); do
        "${@:6}" --shard "$shard/$shards" --out "$folder/shard-$shard.json" >> "$folder/shard-$shard.log" 2>&1 &
        wait $!
    done
    exit
elif [[ ${1:-} == --merge ]]; then
    exec "$3" "$2" --out "$2/merged.json" --json --plot "$2/result.svg" > "$2/result.json"
elif (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]{0,5}$ ]] || (($2 > 100000)); then
    echo "usage: $0 FOLDER SHARDS PROGRAM [FLAGS...], with 1 to 100000 shards" >&2
    exit 2
fi

# One of the cluster's settings, or else Slurm's default.
setting() {
    local value
    value=$(scontrol show config 2> /dev/null | sed -n "s/.*$1 *= *\([0-9][0-9]*\).*/\1/p") || true
    echo "${value:-$2}"
}
least() { echo $(($1 < $2 ? $1 : $2)); }

folder=$1 shards=$2 arrays=()
program=$(command -v "$3") || { echo "$0: cannot find the program $3" >&2; exit 1; }
# Not from the PATH, where RCS has a program of that name.
merger=${MERGE:-$(dirname "$program")/merge}
[[ -x $merger || -n ${MERGE:-} ]] || merger=$(dirname "$(realpath "$program")")/merge
[[ -x $merger ]] || { echo "$0: there is no $merger: set MERGE to the path of the merge example" >&2; exit 1; }
[[ -n ${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_GPU:-} ]] || export SBATCH_MEM_PER_NODE=${SBATCH_MEM_PER_NODE:-$default_memory}
length=$(least "$(setting MaxArraySize 1001)" "$(setting max_array_tasks 4000000)")
tasks=$(least "$shards" "${MAX_TASKS:-$(($(setting MaxJobCount 10000) / 2))}")
((length > 0 && tasks > 0)) || { echo "$0: this cluster allows no job arrays" >&2; exit 1; }
mkdir -p "$folder"
for ((offset = 0; offset < tasks; offset += length)); do
    last=$(($(least "$length" $((tasks - offset))) - 1))
    array=$(sbatch --parsable --array="0-$last" --output="$folder/task-%A_%a.log" "$0" --task "$offset" "$tasks" "$@")
    arrays+=("${array%;*}")
done
merge=$(sbatch --parsable --dependency="afterany$(printf ':%s' "${arrays[@]}")" --output="$folder/merge.log" \
    "$0" --merge "$folder" "$merger")
echo "array ${arrays[*]}, merge ${merge%;*}"
