"""Everyone's explanation, packed for the search box.

The lines repeat one another's wording, so they are compressed, and the browser unpacks them. As
base64 they also hold no character that HTML could take for markup.
"""

import base64
import json
import zlib

import matchproof as mp


def packed(result: mp.Result, problem: mp.Problem) -> str:
    """Return `[[role, name, lines], ...]` as JSON, deflated, in base64."""
    try:
        people = [
            (result.words.get(role, role), name, result.explanation(name, role))
            for role, names in result.instance.roles.items()
            for name in names
        ]
    except (mp.MatchproofError, MemoryError):
        raise
    except Exception as error:
        raise mp.PluginError(
            f"the {problem.name} problem failed to explain its result: {error!r}. Mend its plugin."
        ) from error
    text = json.dumps(people, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode())).decode()
