"""A folder that any static web server can publish: images, ALTO, a METS for the DFG-Viewer and a IIIF manifest."""
