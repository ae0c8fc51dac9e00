#!/bin/sh
# Printed pages to text, with Tesseract. Run it in a workspace; arguments go to `ocrd process`.
# INPUT names the group of scans and MODEL the Tesseract model. The text is in OCR-D-OCR.
exec ocrd process "$@" \
  "arabline-crop -I ${INPUT:-OCR-D-IMG} -O OCR-D-CROP" \
  "arabline-binarize -I OCR-D-CROP -O OCR-D-BIN" \
  "arabline-deskew -I OCR-D-BIN -O OCR-D-DESKEW" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE" \
  "arabline-dewarp -I OCR-D-BASELINE -O OCR-D-DEWARP" \
  "tesserocr-recognize -I OCR-D-DEWARP -O OCR-D-OCR -P model ${MODEL:-ara} -P textequiv_level line -P raw_lines true"
