#!/usr/bin/env bash
# Ties /dev/rammlog-gauge or /dev/rammlog-depth to one USB adapter, for a rig with two.
set -euo pipefail

fail() {
    echo "name-adapter.sh: $*" >&2
    exit 2
}

property() {
    udevadm info --query=property --name="$1" | sed -n "s/^$2=//p"
}

[[ $# = 2 && $1 =~ ^(gauge|depth)$ ]] || fail "usage: sudo deploy/name-adapter.sh gauge|depth /dev/ttyUSB0"
name=$1
device=$(realpath -m "$2")
[ "$(id -u)" = 0 ] || fail "run this with sudo"
[[ -c $device && $(property "$device" ID_BUS) = usb ]] ||
    fail "$2 is no USB adapter. \`rammlog doctor\` lists the ports."

# Cheap adapters have no serial number, or all have 0001.
key=ID_SERIAL
[[ $(property "$device" ID_SERIAL_SHORT) =~ ^[[:alnum:]]{5,}$ ]] || key=ID_PATH
serial=$(property "$device" ID_SERIAL)
[[ $serial =~ ^[[:alnum:]_.:+-]+$ ]] || key=ID_PATH
# One adapter can have several ports.
interface=$(property "$device" ID_USB_INTERFACE_NUM)
for other in /dev/ttyUSB* /dev/ttyACM*; do
    if [[ -c $other && $other != "$device" && $(property "$other" ID_SERIAL) = "$serial" &&
        $(property "$other" ID_USB_INTERFACE_NUM) = "$interface" ]]; then
        key=ID_PATH
    fi
done
match="ENV{$key}==\"$(property "$device" "$key")\", ENV{ID_USB_INTERFACE_NUM}==\"$interface\""

# An adapter has one name, so it gives up the other. The file stays, and keeps that name reserved.
for rules in /etc/udev/rules.d/69-rammlog-*.rules; do
    if grep -qsF "$match" "$rules"; then
        echo "# No adapter has this name." >"$rules"
    fi
done
echo "ACTION!=\"remove\", SUBSYSTEM==\"tty\", $match, SYMLINK+=\"rammlog-$name\"," \
    "ENV{RAMMLOG_NAME}=\"$name\", ENV{ID_MM_DEVICE_IGNORE}=\"1\"" >"/etc/udev/rules.d/69-rammlog-$name.rules"
sync
udevadm control --reload
udevadm trigger --settle --subsystem-match=tty
if [ "$key" = ID_SERIAL ]; then
    echo "/dev/rammlog-$name is the adapter $serial, in any USB socket."
else
    echo "/dev/rammlog-$name is the adapter in this USB socket. Always plug it in there."
fi
