#!/bin/sh
# Ouwayed and Belaïd's whole system, as `arabline run --paper ouwayed`. It uses no trained model.
# Run it in a workspace; arguments go to `ocrd process`. INPUT names the group of scans. The result is OCR-D-DEWARP.
exec ocrd process "$@" \
  "arabline-binarize -I ${INPUT:-OCR-D-IMG} -O OCR-D-BIN -P method otsu" \
  "arabline-deskew -I OCR-D-BIN -O OCR-D-DESKEW -P method wigner-ville" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG -P method paving -P baselines true" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE -P method painting" \
  "arabline-dewarp -I OCR-D-BASELINE -O OCR-D-DEWARP -P method centroid"
