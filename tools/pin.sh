#!/usr/bin/env bash
# Write constraints.txt for every supported Python. Versions that it has stay, unless --upgrade is given. Needs uv.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# PyTorch keeps the line that it has: what it needs differs between its CPU and GPU builds.
torch=$(grep '^torch==' constraints.txt)
echo torch > "$scratch/excluded"
# `make lint` needs Python 3.11, and nothing else does.
echo 'import-linter; python_version >= "3.11"' > "$scratch/overrides"
cp constraints.txt "$scratch/pins"
uv pip compile -q setup.py --extra test --extra lint --extra train \
    --excludes "$scratch/excluded" --overrides "$scratch/overrides" \
    --universal --python-version 3.10 --no-header --no-annotate -o "$scratch/pins" "$@"
{ echo '# Written by `make pins`. The version of torch is set here by hand.'; echo "$torch"; cat "$scratch/pins"; } \
    > constraints.txt
