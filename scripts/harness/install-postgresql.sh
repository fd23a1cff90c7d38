#!/bin/sh
# Installs Debian's postgresql for its programs alone. Left to itself, the package makes a database and starts it.
# Needs root.
set -eu
export DEBIAN_FRONTEND=noninteractive

install() { apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=120 "$@"; }

# One unreachable source fails the update, though the others may well have the package.
apt-get update -qq || true
install postgresql-common

setting=/etc/postgresql-common/createcluster.d/eppq.conf
trap 'rm -f $setting' EXIT
trap 'exit 1' HUP INT TERM
mkdir -p "$(dirname $setting)"
echo 'create_main_cluster = false' >$setting
install postgresql
