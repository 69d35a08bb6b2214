"""The parent's end of a worker: start it, ask it, and outlive it."""

import atexit
import contextlib
import functools
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import IO, Any

from matchproof._declarations import Solver
from matchproof._registry import IN_PROCESS, registry
from matchproof.testing._in_process import registered
from matchproof.testing._trial import Reply

_START_SECONDS = 120
_PROGRAM = "from matchproof.testing._worker import serve; serve()"


class WorkerLostError(Exception):
    """The worker hung or died. The message says which."""


class Worker:
    """A process with a given hash seed. It is started when needed, and again after a loss."""

    def __init__(self, hash_seed: int) -> None:
        self._hash_seed = hash_seed
        self._process: subprocess.Popen[bytes] | None = None
        self._replies: queue.Queue[Reply | None] = queue.Queue()
        self._owner: object = None
        atexit.register(self.stop)

    def ask(self, owner: object, solver: Solver, request: tuple[Any, ...], seconds: float) -> Reply:
        """Have it do one thing with a solver. A new `owner` starts with nothing remembered."""
        if self._owner is not owner:
            loaded = self._load(solver)
            if loaded.status != "passed":
                return loaded
            self._owner = owner
        return self._exchange(request, seconds)

    def stop(self) -> None:
        """End the process."""
        process = self._process
        self._process = None
        self._owner = None
        if process is not None and process.stdin is not None:
            process.kill()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()

    def _load(self, solver: Solver) -> Reply:
        import cloudpickle

        installed = registry()[Solver].plugin(solver) is not IN_PROCESS
        local = [each for each in registered() if not isinstance(each, Solver)]
        subject = solver.name if installed else solver, local
        with contextlib.ExitStack() as undo:
            while True:
                try:
                    pickled = cloudpickle.dumps(subject)
                except Exception as error:
                    return Reply(
                        "failed", f"the solver cannot be sent to another process: {error!r}"
                    )
                reply = self._exchange(("load", sys.path, pickled), _START_SECONDS)
                # A module that only this process can import, as a test's may be, is sent whole.
                sent = cloudpickle.list_registry_pickle_by_value()
                missing = [
                    module
                    for name, module in list(sys.modules.items())
                    if reply.seen and f"{name}.".startswith(f"{reply.seen}.") and name not in sent
                ]
                if not missing:
                    return reply
                for module in missing:
                    cloudpickle.register_pickle_by_value(module)
                    undo.callback(cloudpickle.unregister_pickle_by_value, module)

    def _exchange(self, request: tuple[Any, ...], seconds: float) -> Reply:
        process = self._process or self._start()
        assert process.stdin is not None
        try:
            with contextlib.suppress(OSError):
                process.stdin.write(pickle.dumps(request))
                process.stdin.flush()
            reply = self._replies.get(timeout=seconds)
        except queue.Empty:
            self.stop()
            raise WorkerLostError(f"it hung: no answer came in {seconds:g} s.") from None
        except KeyboardInterrupt:
            self.stop()
            raise
        if reply is None:
            self.stop()
            raise WorkerLostError(f"it killed its process, with exit code {process.returncode}.")
        return reply

    def _start(self) -> "subprocess.Popen[bytes]":
        self._replies = queue.Queue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONHASHSEED": str(self._hash_seed)},
        )
        threading.Thread(
            target=_listen, args=[self._process.stdout, self._replies], daemon=True
        ).start()
        return self._process


def _listen(stream: IO[bytes], replies: "queue.Queue[Reply | None]") -> None:
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(stream))
    replies.put(None)


worker = functools.cache(Worker)
