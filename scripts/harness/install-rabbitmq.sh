#!/bin/sh
# Installs Debian's rabbitmq-server for its programs alone. Left to itself, the package starts and enables a broker
# and a port mapper that listen on every interface. Needs root.
set -eu
export DEBIAN_FRONTEND=noninteractive PATH="$PATH:/usr/sbin:/sbin"

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]; }

# Services that were here before belong to the machine's owner.
if is_installed rabbitmq-server; then exit 0; fi
units=rabbitmq-server.service
is_installed erlang-base || units="$units epmd.socket epmd.service"

policy=/usr/sbin/policy-rc.d
own_policy=false

finish() {
  if $own_policy; then rm -f $policy; fi
  if [ -x /etc/init.d/rabbitmq-server ]; then update-rc.d rabbitmq-server disable 2>/dev/null || true; fi
  for unit in $units; do
    # A policy of the machine's own may have let it start.
    if [ -d /run/systemd/system ]; then systemctl stop "$unit" 2>/dev/null || true; fi
    # The second serves where systemd is not installed yet.
    systemctl disable "$unit" 2>/dev/null || rm -f /etc/systemd/system/*.wants/"$unit"
  done
}
trap finish EXIT
trap 'exit 1' HUP INT TERM

# Debian's way to keep packages from starting their services.
if [ ! -e $policy ] && [ ! -L $policy ]; then
  own_policy=true
  printf '#!/bin/sh\nexit 101\n' >$policy
  chmod 755 $policy
fi

# One unreachable source fails the update, though the others may well have the package.
apt-get update -qq || true
apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 rabbitmq-server
