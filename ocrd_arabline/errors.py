"""The one error for input that cannot be used, and the log for input that is used with a warning."""
import logging

LOG = logging.getLogger("ocrd.processor.arabline")


class InputError(ValueError):
    """A file or parameter is refused. The message names it and the cause."""
