#!/bin/sh
# Manuscript pages to text, with ocrd-kraken. Run it in a workspace; arguments go to `ocrd process`.
# INPUT names the group of scans and MODEL a recognizer as .mlmodel file. The text is in OCR-D-OCR.
# No binarized image is stored, since Kraken would read that instead of the scan. It straightens the lines itself.
: "${MODEL:?set it to the file of a Kraken recognition model}"
model=$(printf %s "$MODEL" | sed "s/'/'\\\\''/g")  # `ocrd process` splits each task as a shell would
exec ocrd process "$@" \
  "arabline-crop -I ${INPUT:-OCR-D-IMG} -O OCR-D-CROP" \
  "arabline-deskew -I OCR-D-CROP -O OCR-D-DESKEW" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE" \
  "kraken-recognize -I OCR-D-BASELINE -O OCR-D-OCR -P model '$model'"
