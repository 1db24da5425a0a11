# prepare FOLDER EXTRAS: installs the checkout at $root in a virtual environment, unless that was
# done for this place and this pyproject.toml.
prepare() {
    wanted=$(echo "$root" && cat "$root/pyproject.toml")
    [ "$wanted" = "$(cat "$1/installed" 2>/dev/null)" ] && return
    for python in python3 python3.11 python3.12 python3.13 python ""; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    if [ -z "$python" ]; then
        echo "error: revsat needs Python 3.11 or later on the PATH" >&2
        exit 2
    fi
    echo "Installing revsat in $1 ..." >&2
    "$python" -m venv --clear "$1" >&2
    "$1/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$2" >&2
    "$1/bin/python" -m compileall -q "$root/revsat" >&2 || true
    printf '%s\n' "$wanted" >"$1/installed"
}
