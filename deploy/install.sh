#!/usr/bin/env bash
# Installs or upgrades rammlog on 64-bit Debian or Raspberry Pi OS. Settings and records are kept.
set -euo pipefail
umask 022

usage() {
    cat <<'TEXT'
Usage: sudo deploy/install.sh site [--console] [--force] [--root DIR]
       sudo deploy/install.sh office [--broker] [--root DIR]

  --console   show the dashboard on the first console from boot
  --broker    also install Mosquitto, with rammlog's configuration
  --force     upgrade although a pile is open, or nothing can tell whether one is
  --root DIR  install into a scratch folder and start nothing, for a trial
TEXT
}

fail() {
    echo "install.sh: $*" >&2
    exit 2
}

source=$(cd "$(dirname "$0")/.." && pwd)
role="" root="" console="" broker="" force=""
while (($#)); do
    case $1 in
    site | office) role=$1 ;;
    --console) console=yes ;;
    --broker) broker=yes ;;
    --force) force=yes ;;
    --root)
        [ -n "${2:-}" ] || fail "--root needs a folder"
        root=$(realpath -m "$2")
        shift
        ;;
    -h | --help) usage && exit 0 ;;
    *) usage >&2 && exit 2 ;;
    esac
    shift
done
[ -n "$role" ] || { usage >&2 && exit 2; }
[ "$role" = site ] || [ -z "$console" ] || fail "--console goes with: site"
[ "$role" = office ] || [ -z "$broker" ] || fail "--broker goes with: office"
[[ $root =~ ^[[:alnum:]/._-]*$ ]] || fail "--root takes a plain path, with no spaces"
[ "$(id -u)" = 0 ] || fail "run this with sudo"
[ "$(getconf LONG_BIT)" = 64 ] || fail "this needs a 64-bit system"

releases=$root/opt/rammlog
settings=$root/etc/rammlog/$role.toml
units=$root/etc/systemd/system
services=(rammlog-recorder.service rammlog-office.service rammlog-console.service
    rammlog-web@site.service rammlog-web@office.service)
# shellcheck source=SCRIPTDIR/upgrade.sh
. "$source/deploy/upgrade.sh"

install_packages() {
    local wanted=(python3-venv ${broker:+mosquitto})
    if [ -z "$root" ] && ! dpkg -s "${wanted[@]}" >/dev/null 2>&1; then
        apt-get update -qq
        DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${wanted[@]}"
    fi
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
        fail "this needs Python 3.11 or later, as in Debian 12"
}

# Each release gets its own environment, so a failed download leaves the running one as it is.
build_release() {
    local digest
    digest=$(cd "$source" && {
        python3 --version
        find logger firmware_bridge pyproject.toml requirements.lock -type f -not -name '*.pyc' -print0 |
            sort -z | xargs -0 sha256sum
    } | sha256sum | cut -c1-12)
    release=release-$digest
    [ ! -e "$releases/$release/complete" ] || return 0
    echo "Building $releases/$release"
    mkdir -p "$releases"
    python3 -m venv --clear "$releases/$release"
    "$releases/$release/bin/pip" install --quiet --disable-pip-version-check \
        --constraint "$source/requirements.lock" "${source}[postgres]"
    "$releases/$release/bin/rammlog" --version >/dev/null
    sync --file-system "$releases" # so that a power cut cannot leave a half release marked complete
    touch "$releases/$release/complete"
}

make_user() {
    mkdir -p "$root/etc/sysusers.d"
    printf '%s\n' 'u rammlog - "rammlog" /var/lib/rammlog' 'g dialout 20' 'm rammlog dialout' \
        >"$root/etc/sysusers.d/rammlog.conf"
    systemd-sysusers ${root:+"--root=$root"} rammlog.conf 2>&1 | grep -v '^Creating' || true
    IFS=: read -r _ _ uid gid _ < <(grep '^rammlog:' "$root/etc/passwd") || fail "cannot make the user rammlog"
    install -d -m 2770 -o "$uid" -g "$gid" "$root/var/lib/rammlog" "$root/var/backups/rammlog"
    install -d -m 2750 -g "$gid" "$root/etc/rammlog"
    if [ -z "$root" ] && [ "${SUDO_USER:-root}" != root ]; then
        usermod --append --groups rammlog,dialout "$SUDO_USER"
    fi
}

write_settings() {
    [ ! -e "$settings" ] || return 0
    local example=$source/configs/office.toml
    [ "$role" = office ] || example=$source/logger/cli/files/templates/site.toml
    sed -e "s|^path = \"[^\"]*\".*|path = \"$root/var/lib/rammlog/$role.db\"|" \
        -e 's|"/dev/ttyUSB0"|"/dev/rammlog-gauge"|' "$example" >"$settings.new"
    chmod 660 "$settings.new"
    mv "$settings.new" "$settings"
    fresh=yes
}

point_to() {
    ln -sfn "$1" "$releases/next"
    mv -T "$releases/next" "$releases/current"
    sync --file-system "$releases"
}

# Each step is checked, since a caller that asks for the result turns `set -e` off.
install_files() {
    install -d "$root/usr/local/bin" "$units" "$root/etc/udev/rules.d" &&
        sed "s|@ROOT@|$root|" "$source/deploy/rammlog" >"$root/usr/local/bin/rammlog" &&
        chmod 755 "$root/usr/local/bin/rammlog" &&
        cp -r --no-preserve=mode,ownership "$source/deploy/systemd/." "$units" || return 1
    [ "$role" != site ] || install -m 644 "$source/deploy/udev/70-rammlog.rules" "$root/etc/udev/rules.d"
}

# The broker's files are put in place once, and are then the office's own to edit.
install_broker() {
    local folder=$root/etc/mosquitto needed
    install -d "$folder/conf.d" "$folder/rammlog"
    [ -e "$folder/rammlog/acl" ] || install -m 644 "$source/deploy/mosquitto/acl" "$folder/rammlog"
    # Mosquitto would not start with a configuration that names a missing file.
    for needed in broker.crt broker.key passwords; do
        if [ ! -e "$folder/rammlog/$needed" ]; then
            echo "The broker still needs $folder/rammlog/$needed: see docs/office.md, then run this again."
            return 0
        fi
    done
    [ -e "$folder/conf.d/rammlog.conf" ] || install -m 644 "$source/deploy/mosquitto/rammlog.conf" "$folder/conf.d"
    [ -n "$root" ] || systemctl restart mosquitto
}

enable_units() {
    local enabled=(rammlog-office.service)
    [ "$role" = office ] || enabled=(rammlog-recorder.service ${console:+rammlog-console.service})
    # A database server is backed up with its own tools.
    grep -q '^url *=' "$settings" || enabled+=("rammlog-backup@$role.timer")
    systemctl --quiet ${root:+"--root=$root"} enable "${enabled[@]}"
}

start_units() {
    [ -z "$root" ] || return 0
    local unit status=0
    sync --file-system "$units"
    systemctl daemon-reload
    if [ "$role" = site ] && udevadm control --reload; then
        udevadm trigger --subsystem-match=tty --subsystem-match=usb-serial
    fi
    for unit in "${services[@]}" rammlog-backup@{site,office}.timer; do
        if systemctl --quiet is-enabled "$unit" && ! systemctl start "$unit"; then
            echo "$unit did not start. See: journalctl -u $unit" >&2
            status=1
        fi
    done
    return "$status"
}

fresh=""
former=$(readlink "$releases/current" || true)
install_packages
build_release
make_user
write_settings
[ -z "$broker" ] || install_broker
if [ -n "$former" ] && [ "$former" != "$release" ]; then
    upgrade
else
    point_to "$release"
    install_files
    enable_units
    # Settings that were just written are examples, on which a service need not start.
    start_units || [ -n "$fresh" ] || exit 1
fi

echo "rammlog $("$releases/current/bin/rammlog" --version) is installed."
if [ -n "$fresh" ]; then
    service=rammlog-office
    [ "$role" = office ] || service=rammlog-recorder
    echo "Edit $settings, then: sudo systemctl restart $service"
    echo "Log in again, and \`rammlog dashboard\` works from any folder."
fi
