#!/usr/bin/env bash
# A one-node Slurm on loopback, for the tests. It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
#
#   scripts/slurm.sh start DIR    starts it, and prints the value for SLURM_CONF
#   scripts/slurm.sh stop DIR     cancels its jobs and stops it
#   scripts/slurm.sh with CMD...  runs a command between the two, with SLURM_CONF and HAMLET_SLURM=1 set
set -euo pipefail
PATH="$PATH:/usr/sbin"

free_ports() {
  node -e '
    const servers = [0, 1].map(() => require("node:net").createServer());
    Promise.all(servers.map((server) => new Promise((done) => server.listen(0, "127.0.0.1", done)))).then(() => {
      console.log(servers.map((server) => server.address().port).join(" "));
      for (const server of servers) server.close();
    });'
}

start() {
  local host controller_port node_port
  host="$(hostname -s)"
  # With NoInAddrAny the daemons listen on the address of the machine's own name.
  if getent ahostsv4 "$(hostname)" | grep -qv '^127\.'; then
    echo "$(hostname) is not a loopback address in /etc/hosts, so the cluster would be open to the network." >&2
    return 1
  fi
  read -r controller_port node_port < <(free_ports)
  mkdir -p "$dir/state" "$dir/spool"
  chmod 755 "$dir"
  (umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
  # The node claims four cores whatever it has, and arrays are small, so that the tests meet the limit.
  cat >"$SLURM_CONF" <<CONF
ClusterName=hamlet
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MaxArraySize=${HAMLET_SLURM_ARRAY:-3}
KillWait=2
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=$host Default=YES State=UP
PartitionName=closed Nodes=$host State=DOWN
CONF
  munged --force --socket="$dir/munge.socket" --key-file="$dir/munge.key" --pid-file="$dir/munged.pid" \
    --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
  slurmctld -c -f "$SLURM_CONF"
  slurmd -f "$SLURM_CONF"
  for _ in $(seq 120); do
    [ "$(sinfo --noheader --partition=main --format=%t 2>/dev/null)" = idle ] && return
    sleep 0.5
  done
  tail "$dir"/*.log >&2
  stop
  return 1
}

stop() {
  local daemon pid
  if [ -s "$dir/slurmctld.pid" ]; then
    scancel --user="$(id -un)" || true
    for _ in $(seq 40); do
      [ -z "$(squeue --noheader 2>/dev/null)" ] && break
      sleep 0.25
    done
  fi
  for daemon in slurmd slurmctld munged; do
    pid="$(cat "$dir/$daemon.pid" 2>/dev/null)" || continue
    # The number may have gone to another process since.
    grep -qaF "$dir/" "/proc/$pid/cmdline" 2>/dev/null || continue
    kill "$pid"
    for _ in $(seq 40); do
      grep -qaF "$dir/" "/proc/$pid/cmdline" 2>/dev/null || break
      sleep 0.25
    done
    rm -f "$dir/$daemon.pid"
  done
}

case "${1:-} ${2:+given}" in
  "start given" | "stop given") dir="$(realpath -m "$2")" ;;
  "with given") dir="$(mktemp -d)" ;;
  *) sed -n '2,6s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
export SLURM_CONF="$dir/slurm.conf"

case "$1" in
  start)
    start
    echo "$SLURM_CONF"
    ;;
  stop) stop ;;
  with)
    trap 'stop; rm -rf "$dir"' EXIT
    start
    HAMLET_SLURM=1 "${@:2}"
    ;;
esac
