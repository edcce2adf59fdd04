import hashlib
import json


def digest(*parts: object) -> str:
    """Compute a hash that shows whether inputs have changed.

    A value that JSON cannot hold is hashed by its `repr`.
    """
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()
