"""Books that libraries publish as IIIF or METS.

Either becomes a workspace whose METS lists its files by URL (`book`). The files that a run needs are then fetched
and listed with their local path too (`files`), after which it is a workspace like any other.
"""
