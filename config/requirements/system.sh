#!/bin/sh
# Installs the named system tools if they are absent, or else prints the command that would.
# Usage: system.sh [make] [python] [pango] [chromium] [poppler] [git] [openssl] [postgresql]
#                  [java] [cjk-font]
set -eu

python=${PYTHON:-python3}
packages=""

has() { command -v "$1" >/dev/null 2>&1; }
need() { packages="$packages $*"; }
has_library() { "$python" -c "import ctypes; ctypes.CDLL('$1')" 2>/dev/null; }

for tool in "$@"; do
    case $tool in
    python)
        if has "$python" && ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "Tailshaft needs Python 3.11 or later. Name one like this: make run PYTHON=python3.12" >&2
            exit 1
        fi
        "$python" -c 'import ensurepip' 2>/dev/null || need python3-venv
        ;;
    pango)
        # Elsewhere the libraries have other names, and WeasyPrint says if it cannot find them.
        [ "$(uname)" = Linux ] || continue
        has_library libpango-1.0.so.0 || need libpango-1.0-0
        has_library libpangoft2-1.0.so.0 || need libpangoft2-1.0-0
        has_library libharfbuzz-subset.so.0 || need libharfbuzz-subset0
        ;;
    chromium) has chromium || has chromium-browser || need chromium ;;
    poppler) has pdfsig || need poppler-utils ;;
    git | make | openssl) has "$tool" || need "$tool" ;;
    java)
        has javac || need default-jdk-headless
        for jar in jaxb-runtime:libjaxb-java jaxb-api:libjaxb-api-java txw2:libtxw2-java \
            istack-commons-runtime:libistack-commons-java javax.activation:libactivation-java; do
            [ -e "/usr/share/java/${jar%:*}.jar" ] || need "${jar#*:}"
        done
        ;;
    cjk-font) [ -n "$(fc-list :lang=zh-cn 2>/dev/null)" ] || need fontconfig fonts-wqy-microhei ;;
    postgresql) ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || need postgresql ;;
    *) echo "system.sh: unknown tool $tool" >&2 && exit 2 ;;
    esac
done
[ -n "$packages" ] || exit 0

install="apt-get update -qq; DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends$packages"
if has apt-get; then
    echo "Installing system packages:$packages"
    if [ "$(id -u)" = 0 ]; then
        sh -c "$install" >/dev/null && exit 0
    elif has sudo && { [ -t 0 ] || sudo -n true 2>/dev/null; }; then
        sudo sh -c "$install" >/dev/null && exit 0
    fi
fi
echo "Some system packages are missing. Run this (on Debian or Ubuntu), then try again:" >&2
echo "    sudo apt-get update && sudo apt-get install$packages" >&2
exit 1
