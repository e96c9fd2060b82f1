#!/bin/sh
# Puts Caddy at the given path, for the test of config/Caddyfile. Debian's package is unpacked and
# not installed, because installing it would start a web server on this machine.
set -eu

target=$1
if found=$(command -v caddy); then exec ln -sf "$found" "$target"; fi
if ! command -v apt-get >/dev/null; then
    echo "The tests need Caddy 2.6 or later. Put caddy on the PATH, then try again." >&2
    exit 1
fi

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
mkdir -p "$folder/lists/partial"
# With package lists of its own, this needs no root.
apt() { (cd "$folder" && apt-get -qq -o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder" "$@"); }
apt update
apt download caddy
dpkg-deb --extract "$folder"/caddy_*.deb "$folder/unpacked"
cp "$folder/unpacked/usr/bin/caddy" "$target"
