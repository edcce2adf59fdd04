class InputError(ValueError):
    """A fault in what a user gave. The message names the file, row or field, and the cause.

    Pages, the API, jobs and commands show the message as it is.
    """


__all__ = ["InputError"]
