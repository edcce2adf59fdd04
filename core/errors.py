class InputError(ValueError):
    """An error in what a user gave. It is a ValueError.

    Pages, the API, jobs and commands show the message as it is.

    Parameters
    ----------
    message : str
        Names the file, row or field, and the cause.
    """


__all__ = ["InputError"]
