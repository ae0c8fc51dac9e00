"""METS, the list of pages, storage, and the sources that scans come from."""
