#!/bin/sh
# Nagabhushan and Alaei's whole system, as `arabline run --paper nagabhushan`. It uses no trained model.
# Run it in a workspace; arguments go to `ocrd process`. INPUT names the group of scans. The result is OCR-D-DEWARP.
exec ocrd process "$@" \
  "arabline-binarize -I ${INPUT:-OCR-D-IMG} -O OCR-D-BIN -P method sauvola" \
  "arabline-deskew -I OCR-D-BIN -O OCR-D-DESKEW -P method wigner-ville" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG -P method paving" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE -P method painting -P painting_grey true" \
  "arabline-dewarp -I OCR-D-BASELINE -O OCR-D-DEWARP -P method painting -P painting_end_points true"
