"""Where scans come from: files, PDF, archives, IIIF and remote METS."""
