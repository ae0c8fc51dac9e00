#!/usr/bin/env bash
# Install each wheel, sdist or git URL in turn into a new environment, and run every command outside the checkout.
set -euo pipefail
: "${1:?usage: check_install.sh WHEEL|SDIST|git+URL...}"
scans=$(cd "$(dirname "$0")/../samples/scans" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

check() (
    cd "$(mktemp -d -p "$scratch")"
    arabline run "$scans" -o book
    test -s book/report.html
    arabline export book --format alto -o alto
    arabline export book --format tei -o book.xml
    python -c 'import ocrd_arabline.publish.book.pdf.writer, ocrd_arabline.commands.run.download'
    arabline register

    group=OCR-D-IMG
    for step in crop binarize deskew textline-segment baseline dewarp book; do
        "ocrd-arabline-$step" -m book/mets.xml -I "$group" -O "OCR-D-${step^^}" -l WARN
        group=OCR-D-${step^^}
    done

    ocrd-arabline-preprocess -m book/mets.xml -I OCR-D-IMG -O AT-ONCE -l WARN

    for result in book alto "book/$group" book/AT-ONCE; do
        arabline evaluate "$scans" "$result" --json | python -c '
import json, sys
f1 = json.load(sys.stdin)["total"]["f1"]
print(f"{sys.argv[1]}: f1 {f1:.3f}")
sys.exit(f1 < 0.8)' "$result"
    done
)

"${PYTHON:-python3}" -m venv "$scratch/venv"
export PATH="$scratch/venv/bin:$PATH" OCRD_MISSING_OUTPUT=ABORT
unset PYTHONPATH
for source in "$@"; do
    pip install -q "$source"
    pip check
    check
    pip uninstall -q -y ocrd_arabline
done
