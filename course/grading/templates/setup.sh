#!/usr/bin/env bash
# Gradescope runs this once, to build its image: a Python of its own, with the course's libraries.
set -euo pipefail

for source in "$(dirname "$0")" "$(dirname "$0")/source" /autograder/source; do
    if [ -f "$source/autograder.json" ]; then break; fi
done
cd "$source"

find_python() {
    for python in python3 python3.14 python3.13 python3.12 python3.11; do
        if "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return 0
        fi
    done
    return 1
}

if ! find_python; then
    export DEBIAN_FRONTEND=noninteractive
    apt-get update
    apt-get install -y python3.11-venv || apt-get install -y python3-venv
    find_python || { echo "This needs Python 3.11: choose Ubuntu 22.04 or later." >&2; exit 1; }
fi

"$python" -m venv venv
venv/bin/python -m pip install --no-cache-dir --disable-pip-version-check -r requirements.txt
# Build the font list now, and not for every submission.
venv/bin/python -c 'import matplotlib.font_manager'
