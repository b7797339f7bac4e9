#!/bin/sh
# Make libngspice and the ngspice program available to the virtual environment named in $1.
set -eu
venv=$(cd "$1" && pwd)

present() {
    "$venv/bin/python" -c 'import sys
from rfamp.engines.locate import find_library, find_program
sys.exit(not (find_library() and find_program()))'
}

install_as_root() {
    export DEBIAN_FRONTEND=noninteractive
    # One unreachable third-party source must not stop us: the install says if it mattered.
    apt-get -qq update || true
    apt-get -qq install --no-install-recommends libngspice0 ngspice >/dev/null
}

# Without root, apt still resolves and downloads when it is given folders of our own.
unpack_into_venv() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$venv/ngspice"
    set -- -qq -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o Debug::NoLocking=1
    apt-get "$@" update 2>"$work/log" || cat "$work/log" >&2
    apt-get "$@" install --download-only --no-install-recommends libngspice0 ngspice || return 1
    for package in "$work"/cache/archives/*.deb; do
        dpkg -x "$package" "$venv/ngspice" || return 1
    done
    [ -x "$venv/ngspice/usr/bin/ngspice" ] || return 0
    cat >"$venv/bin/ngspice" <<'WRAPPER'
#!/bin/sh
root=$(dirname "$0")/../ngspice
for folder in "$root"/usr/lib/*-linux-* "$root"/lib/*-linux-*; do
    LD_LIBRARY_PATH=$folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
done
export LD_LIBRARY_PATH
exec "$root/usr/bin/ngspice" "$@"
WRAPPER
    chmod +x "$venv/bin/ngspice"
}

present && exit 0
echo "Getting ngspice"
if command -v apt-get >/dev/null; then
    if [ "$(id -u)" = 0 ]; then install_as_root || true; else unpack_into_venv || true; fi
elif command -v brew >/dev/null; then
    brew install libngspice ngspice || true
fi
present && exit 0
"$venv/bin/python" -c 'from rfamp.engines.locate import install_step
print(f"ngspice could not be set up. To install it, {install_step()}; then run make again.")' >&2
exit 3
