# shellcheck shell=bash disable=SC2154
# The part of install.sh that replaces one release by another, and goes back if that fails.

# Longer than the recorder's watchdog, so that a service that starts and then hangs is noticed.
trial_s=35
site_settings=$root/etc/rammlog/site.toml
# What install_files writes, and going back restores.
installed=(usr/local/bin/rammlog etc/udev/rules.d/70-rammlog.rules 'etc/systemd/system/rammlog-*')

# With the units' user and variables, so that no file of the record comes to belong to root.
as_service() {
    if [ -n "$root" ]; then
        "$@"
    else
        systemd-run --quiet --pipe --wait --collect --uid=rammlog --gid=rammlog \
            --property=UMask=0007 --property=EnvironmentFile=-/etc/rammlog/environment "$@"
    fi
}

new_release() {
    as_service "$releases/$release/bin/python" -I -m logger.record.upgrade.installing "$@"
}

former_status() {
    as_service "$releases/$former/bin/rammlog" status --json --config "$1" </dev/null
}

for_all_settings() {
    local file
    for file in "$root"/etc/rammlog/{site,office}.toml; do
        [ ! -e "$file" ] || "$@" "$file" </dev/null >/dev/null || return 1
    done
}

refuse_while_driving() {
    [ -z "$force" ] && [ -e "$site_settings" ] || return 0
    local status
    # A release that cannot read its record just now reports null for both keys.
    if ! status=$(former_status "$site_settings") || grep -q '"unsynced": null' <<<"$status"; then
        fail "cannot tell whether a pile is open, so nothing was changed. See \`rammlog status\`, or use --force."
    fi
    grep -q '"open_pile": null' <<<"$status" ||
        fail "a pile is open, and an upgrade stops the recording. Finish it first, or use --force."
}

# The former release refuses an upgraded record. The hold ends with this script, however that ends.
hold_record() {
    [ -e "$site_settings" ] || return 0
    local answer=""
    coproc holder { new_release hold "$site_settings"; }
    holder_input=${holder[1]} holder_process=$holder_PID
    read -r answer <&"${holder[0]}" || true
    [ "$answer" = held ] || fail "the new release cannot use the record, so nothing was changed."
}

release_record() {
    [ -n "${holder_input:-}" ] || return 0
    exec {holder_input}>&-
    wait "$holder_process" || true
    holder_input=""
}

stop_units() {
    [ -n "$root" ] || systemctl stop "${services[@]}" 'rammlog-backup@*' 2>/dev/null || true
}

# systemd restarts a failed service at once, and each start has an id of its own.
service_runs() {
    systemctl show --property=ActiveState,InvocationID "${services[@]}"
}

services_last() {
    [ -z "$root" ] || return 0
    local first
    first=$(service_runs)
    echo "Watching the new release for $trial_s s. Do not start a pile yet."
    for _ in $(seq "$trial_s"); do
        sleep 1
        [ "$(service_runs)" = "$first" ] || return 1
    done
}

# The former release could not run a unit that it did not have.
remove_new_units() {
    local former_files unit
    former_files=$(tar --list --file="$releases/former-files.tar")
    for unit in "$source"/deploy/systemd/*.{service,timer}; do
        grep -qxF "etc/systemd/system/${unit##*/}" <<<"$former_files" || rm -f "$units/${unit##*/}"
    done
}

go_back() {
    echo "install.sh: $1" >&2
    [ -n "$root" ] || journalctl --no-pager --quiet --lines=15 "${services[@]/#/--unit=}" >&2 || true
    stop_units
    if for_all_settings former_status; then
        tar --extract --file="$releases/former-files.tar" --directory="$root/"
        remove_new_units
        point_to "$former"
        outcome="Went back to the former release. Blows that were read meanwhile are kept."
    else
        outcome="The new release stays, because the former one cannot open the record. See docs/install.md."
    fi
    start_units || true
    release_record
    echo "install.sh: $outcome" >&2
    exit 1
}

upgrade() {
    for_all_settings new_release check-settings ||
        fail "the new release refuses the settings, so nothing was changed. Correct them first."
    hold_record
    (
        cd "$root/" || exit
        # shellcheck disable=SC2068 # one of them is a pattern
        tar --create --file="$releases/former-files.tar" --ignore-failed-read ${installed[@]} 2>/dev/null
    )
    refuse_while_driving
    trap '' INT HUP # Ctrl-C or a lost terminal must not leave the rig with no recorder.
    stop_units
    point_to "$release"
    { install_files && enable_units && start_units && services_last; } ||
        go_back "the new release does not start, or does not keep running."
    trap - INT HUP
    release_record
    if [ -e "$site_settings" ]; then
        echo "Upgrading the record. \`rammlog status\` shows the progress."
        new_release upgrade "$site_settings" </dev/null || go_back "the record was not upgraded."
    fi
    find "$releases" -maxdepth 1 -name 'release-*' -not -name "$release" -not -name "$former" \
        -exec rm -r {} +
}
