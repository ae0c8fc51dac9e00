#!/bin/sh
# Boukharouba's whole system, as `arabline run --paper boukharouba`. It uses no trained model.
# Run it in a workspace; arguments go to `ocrd process`. INPUT names the group of scans. The result is OCR-D-DEWARP.
exec ocrd process "$@" \
  "arabline-binarize -I ${INPUT:-OCR-D-IMG} -O OCR-D-BIN -P method sauvola" \
  "arabline-deskew -I OCR-D-BIN -O OCR-D-DESKEW -P method lower-edge" \
  "arabline-textline-segment -I OCR-D-DESKEW -O OCR-D-SEG -P method lower-edge -P lower_edge_turn true -P baselines true" \
  "arabline-baseline -I OCR-D-SEG -O OCR-D-BASELINE -P method lower-edge" \
  "arabline-dewarp -I OCR-D-BASELINE -O OCR-D-DEWARP -P method centroid"
