"""The one error for input that cannot be used."""


class InputError(ValueError):
    """A file or parameter is refused. The message names it and the cause."""
