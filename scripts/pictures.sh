#!/usr/bin/env bash
# Makes the README's screenshot and animation from the start-up example: make pictures
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CONFIG_HOME=$scratch XDG_STATE_HOME=$scratch  # the default look, not the user's

xvfb-run -a -s "-screen 0 1600x1000x24" .venv/bin/feavl --screenshot docs/images/window.png
.venv/bin/python - "$scratch/example.feavl" <<'PYTHON'
import sys

import explorer
from explorer.core import Forest
from explorer.lab import examples

explorer.save(examples.branching(Forest("avl", seed=1)).history, sys.argv[1])
PYTHON
.venv/bin/feavl render "$scratch/example.feavl" 3 -o docs/images/rotation.gif
