"""The earlier name of mets_index."""
from .mets_index import is_plain as is_plain
