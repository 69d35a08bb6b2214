"""The process in which solvers run, so that a hang or a crash takes nothing else with it.

It reads pickled requests from stdin and writes replies to stdout.
"""

import gc
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable
from typing import Any

import attrs

from matchproof._declarations import Solver
from matchproof._kernel import kernel_mode
from matchproof._registry import register, registry
from matchproof.testing import _cases
from matchproof.testing._checks import checks_for
from matchproof.testing._in_process import forget_registered
from matchproof.testing._trial import Fault, NotApplicable, Reply, Trial, described

_MOST_TRIALS_KEPT = 1000


@attrs.define
class _Server:
    solver: Any = None
    trials: dict[str, Trial] = attrs.field(factory=dict)

    def load(self, path: list[str], pickled: bytes) -> None:
        """Take over the parent's import path, in-process declarations and solver."""
        sys.path[:] = path
        solver, declarations = pickle.loads(pickled)
        forget_registered()
        register(*declarations)
        self.solver = registry()[Solver][solver] if isinstance(solver, str) else solver
        self.trials.clear()

    def cases(self, kind: str, number: int, seed: int) -> list[_cases.Case]:
        """Make cases, which calls the plugin's own code."""
        cases: list[_cases.Case] = getattr(_cases, kind)(self.solver, number, seed)
        return cases

    def probe(self, check: str, case: _cases.Case) -> Any:
        """Run one check's probe on one case."""
        if len(self.trials) > _MOST_TRIALS_KEPT:
            self.trials.clear()
        trial = self.trials.setdefault(case.key, Trial(self.solver, case))
        with kernel_mode("interpreted"):
            return checks_for(self.solver)[check].probe(trial)


def _reply(action: Callable[..., Any], arguments: tuple[Any, ...]) -> Reply:
    try:
        return Reply("passed", seen=action(*arguments))
    except Fault as fault:
        return Reply("failed", str(fault))
    except NotApplicable as reason:
        return Reply("skipped", str(reason))
    except (Exception, SystemExit) as error:
        missing = error.name if isinstance(error, ModuleNotFoundError) else None
        return Reply("failed", f"a plugin's code raised {described(error)}", missing)


def _leave_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def serve() -> None:
    """Answer requests until stdin closes. Whatever a solver prints or reads goes elsewhere."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    threading.Thread(target=_leave_with_parent, args=[os.getppid()], daemon=True).start()
    warnings.simplefilter("ignore")
    gc.set_threshold(200_000)  # The trials that it keeps make each collection slow.
    server = _Server()
    while requests.peek(1):
        action, *arguments = pickle.load(requests)
        pickle.dump(_reply(getattr(server, action), tuple(arguments)), replies)
        replies.flush()
