#!/bin/sh
# Manuscript pages to text, with Kraken's own command. Run it in a workspace; arguments go to `ocrd process`.
# INPUT names the group of scans and MODEL the file of a recognizer. Each page's text is kraken/NAME.txt.
set -e
: "${MODEL:?set it to the file of a Kraken recognition model}"
ocrd process "$@" \
  "arabline-crop -I ${INPUT:-OCR-D-IMG} -O OCR-D-CROP" \
  "arabline-binarize -I OCR-D-CROP -O OCR-D-BIN" \
  "arabline-deskew -I OCR-D-BIN -O OCR-D-DESKEW" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE"
arabline export . -I OCR-D-BASELINE --format page -o kraken
kraken -f page -I 'kraken/*.xml' -o .txt ocr -m "$MODEL" --base-dir R
