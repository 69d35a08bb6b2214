"""From files to instances, and from results to files. Formats are plugins; JSON is built in."""

from matchproof._errors import quietly, warn
from matchproof.files._opening import read
from matchproof.files._plans import Plan, read_plan
from matchproof.files._reading import read_result
from matchproof.files._sources import Inputs, Source
from matchproof.files._writing import write, write_bytes

__all__ = [
    "Inputs",
    "Plan",
    "Source",
    "quietly",
    "read",
    "read_plan",
    "read_result",
    "warn",
    "write",
    "write_bytes",
]
