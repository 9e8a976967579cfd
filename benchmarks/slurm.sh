#!/usr/bin/env bash
# Run one small study on a private one-node Slurm and without it, and compare the results byte for byte.
# Needs Debian's slurm-wlm and iproute2, and snakemake with its Slurm plugin on PATH. See docs/cluster.md.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
workflow=$(dirname "$here")/workflow
cpus=2
PATH=$PATH:/usr/sbin
daemons=()
run=

fail() {
    echo "slurm.sh: $*" >&2
    exit 1
}

# Repeat a command until it succeeds, for at most about 30 s.
await() {
    for _ in {1..150}; do
        "$@" >/dev/null 2>&1 && return
        sleep 0.2
    done
    return 1
}

free_port() {
    local port=$1
    while [[ $(ss -Htan "sport = :$port") ]]; do ((port += 1)); done
    echo "$port"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

start() {
    "$@" >"$state/$1.log" 2>&1 &
    daemons+=($!)
}

stop() {
    local status=$? i
    trap - EXIT
    set +e
    [[ $run ]] && kill "$run" 2>/dev/null
    if ((${#daemons[@]} == 3)) && ! queue_is_empty 2>/dev/null; then
        scancel --partition=check
        await queue_is_empty
    fi
    for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
        kill "${daemons[i]}" 2>/dev/null
        wait "${daemons[i]}"
    done
    [[ $run ]] && kill -KILL "$run" 2>/dev/null
    if ((status)); then echo "The logs and both runs are kept in $state" >&2; else rm -rf "$state"; fi
    exit "$status"
}

# srun opens ports of its own while a job runs, so this is called throughout.
check_sockets() {
    local pid open
    ss -Hltunp | grep -F -e '("srun",' -e '("slurmstepd",' -f <(printf 'pid=%s,\n' "${daemons[@]}") \
        >>"$state/sockets" || true
    open=$(awk '$5 !~ /^(127\.|\[::1\])/' "$state/sockets")
    [[ -z $open ]] || fail "Slurm listens beyond loopback:"$'\n'"$open"
    for pid in "${daemons[@]:1}"; do
        grep -q "pid=$pid," "$state/sockets" || fail "ss shows no socket of daemon $pid, so cannot vouch for it."
    done
}

start_slurm() {
    local host address tool
    host=$(hostname -s)
    address=$(getent ahostsv4 "$(hostname)" | awk '{print $1}' | sort -u) || true
    [[ $address =~ ^127(\.[0-9]+){3}$ ]] || fail "Slurm binds to the address of the host name, which is" \
        "'$address'. It must be one loopback address: add '127.0.1.1 $(hostname)' to /etc/hosts."
    sed -e "s|@HOST@|$host|g; s|@ADDRESS@|$address|g; s|@USER@|$(id -un)|g; s|@STATE@|$state|g" \
        -e "s|@CONTROLLER_PORT@|$(free_port 16817)|; s|@NODE_PORT@|$(free_port 17817)|; s|@CPUS@|$cpus|" \
        -e "s|@MEMORY_MB@|$(awk '/^MemTotal/ {print int($2 / 1024)}' /proc/meminfo)|" \
        "$here/slurm.conf" >"$state/slurm.conf"
    mkdir "$state"/{bin,controller,node}
    export SLURM_CONF=$state/slurm.conf
    # The plugin clears SLURM_ variables, and without this one a command would look for another cluster.
    for tool in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun sshare; do
        printf '#!/bin/sh\nSLURM_CONF="%s" exec "%s" "$@"\n' "$SLURM_CONF" "$(command -v $tool)" >"$state/bin/$tool"
        chmod +x "$state/bin/$tool"
    done
    PATH=$state/bin:$PATH

    mungekey --create --keyfile="$state/munge.key"
    # munged wants a socket that every user can reach; --force lets it stay in our private folder.
    start munged --foreground --force --socket="$state/munge.socket" --key-file="$state/munge.key" \
        --pid-file="$state/munged.pid" --seed-file="$state/munge.seed"
    await munge --no-input --socket="$state/munge.socket" || fail "munged did not start."
    start slurmctld -D
    start slurmd -D -N "$host"
    await node_is_idle || fail "Slurm did not start."$'\n'"$(tail -n 5 "$state"/slurm*.log)"
    check_sockets
    echo "$(sinfo --version) is up on $address."
}

# Both runs use the same relative paths, because results name the files that they came from.
write_study() {
    local study=$1/data/small
    mkdir -p "$study"
    cat >"$study/study.yaml" <<'YAML'
title: Two short simulated trials
arena: {kind: rectangle, columns: 10, rows: 6, corridor_mm: 50}
nest: [476, 0]
n_draws: 39
simulation: {enabled: true}
YAML
    printf '%s\n' experiment,duration_s 1,3600 2,3600 >"$study/experiments.csv"
    printf '%s\n' experiment,patch,x,y 1,1,260,175 1,2,693,325 2,1,693,175 2,2,390,250 >"$study/patches.csv"
}

run_study() {
    local name=$1 began=$SECONDS
    shift
    write_study "$state/$name"
    (cd "$state/$name" && exec snakemake --snakefile "$workflow/Snakefile" --cores "$cpus" "$@" \
        --config 'theory={enabled: false}') >"$state/$name.log" 2>&1 &
    run=$!
    while kill -0 "$run" 2>/dev/null; do
        check_sockets
        sleep 1
    done
    wait "$run" || fail "The $name run failed."$'\n'"$(tail -n 30 "$state/$name.log")"
    run=
    [[ -s $state/$name/results/small/report.html ]] || fail "The $name run made no report."
    echo "The $name run took $((SECONDS - began)) s."
}

compare() {
    local n_jobs n_steps
    n_jobs=$(grep -c JobState=COMPLETED "$state/finished_jobs") || fail "Slurm completed no job."
    n_steps=$(find "$state/cluster/results" -name '*.log' | wc -l)
    ((n_jobs < n_steps)) || fail "$n_steps steps took $n_jobs Slurm jobs, so none was grouped."
    echo "$n_steps steps ran in $n_jobs Slurm jobs."
    echo "Only loopback was listened on, by $(grep -oP '\("\K\w+' "$state/sockets" | sort -u | xargs)."
    diff --recursive --brief --exclude=logs "$state"/{local,cluster}/results || fail "The results differ."
    echo "All $(find "$state/cluster/results" -type f -not -path '*/logs/*' | wc -l) result files are identical."
}

for tool in munged mungekey slurmctld slurmd sbatch ss; do
    command -v $tool >/dev/null || fail "$tool is missing. Run: apt-get install slurm-wlm iproute2"
done
# Settings meant for a real cluster must not reach this one, nor lead our jobs to that one.
unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SINFO_@}" "${!SCANCEL_@}" SNAKEMAKE_PROFILE

state=$(mktemp -d)
trap stop EXIT
trap 'exit 130' INT TERM HUP
start_slurm
# The plugin asks Slurm for its settings even to print its help, so this waits until ours is up.
[[ $(snakemake --help 2>&1) == *--slurm-status-command* ]] ||
    fail "snakemake or its Slurm plugin is missing. Run: pip install snakemake-executor-plugin-slurm"
# A retry would hide a job that was killed for its memory.
run_study cluster --profile "$workflow/profiles/slurm" --retries 0 \
    --slurm-status-command squeue --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
run_study local
compare
