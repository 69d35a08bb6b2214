"""The command line, and the parts of it that a plugin's own commands reuse."""

from matchproof._options import parse_options
from matchproof.cli._app import main
from matchproof.cli._arguments import (
    InputArguments,
    ProblemOption,
    ReadOption,
    StrictOption,
    parse_solver,
)
from matchproof.cli._loading import (
    input_paths,
    load,
    load_and_solve,
    load_with_result,
    repairs_reported,
)
from matchproof.cli._terminal import columns, progress_line, say, tell

__all__ = [
    "InputArguments",
    "ProblemOption",
    "ReadOption",
    "StrictOption",
    "columns",
    "input_paths",
    "load",
    "load_and_solve",
    "load_with_result",
    "main",
    "parse_options",
    "parse_solver",
    "progress_line",
    "repairs_reported",
    "say",
    "tell",
]
