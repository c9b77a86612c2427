"""Independent jobs on the machine's cores.

Each worker is a fresh interpreter. Unlike multiprocessing's, it does not import the host's main script again,
so a build script needs no guard. No worker outlives the call, even if the host is killed.
"""

import gc
import os
import pickle
import queue
import subprocess
import sys
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple, TypeVar

from foundsym.support import progress
from foundsym.support.errors import DerivationError, InputError, InternalError

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 4  # each costs a second of imports, and there are seven topics
_OBJECTS_PER_COLLECTION = 50_000  # at Python's 700, a worker spends a tenth of its time looking through SymPy's caches
_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import _serve; _serve()"

# A killed host cannot stop its workers. Nor can a thread of the worker: a long call into FLINT holds the GIL.
# So each worker has a watchdog, a small process whose stdin the system closes when the host ends.
_WATCHDOG = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.stdin.buffer.read()
os.kill(int(sys.argv[1]), getattr(signal, "SIGKILL", signal.SIGTERM))  # on Windows, SIGTERM cannot be caught
"""


def in_parallel(work: Callable[[T], R], jobs: Sequence[T]) -> list[R]:
    """`work` over `jobs`, in order. Both are pickled.

    What a job raises is raised here. A worker that dies raises ChildProcessError.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(len(jobs), cores, _MOST_WORKERS)
    if count < 2:
        return [work(job) for job in jobs]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    is_shown = progress.is_shown()

    def run(job: T) -> tuple[R, list[str]]:
        worker = idle.get()
        try:
            return worker.ask((work, job, is_shown))
        finally:
            idle.put(worker)

    with (
        ThreadPoolExecutor(count) as threads,
        ExitStack() as processes,
    ):  # stopped workers free the threads
        for _ in range(count):
            idle.put(_Worker(cores // count, processes))
        answers = list(threads.map(run, jobs))
    progress.keep(warning for _, warnings in answers for warning in warnings)
    return [result for result, _ in answers]


class _Worker:
    """The host's end of one worker process. Closing `processes` stops it, and its watchdog."""

    def __init__(self, cores: int, processes: ExitStack) -> None:
        environment = {"OPENBLAS_NUM_THREADS": str(cores), **os.environ}
        command = [sys.executable, "-P", "-c", _START]  # -P keeps the user's folder from shadowing `pickle`
        self._process: Any = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        processes.callback(_stop, self._process)

        command = [sys.executable, "-I", "-S", "-c", _WATCHDOG, str(self._process.pid)]
        silent = subprocess.DEVNULL
        self._watchdog = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=silent, stderr=silent)
        processes.callback(_stop, self._watchdog)
        processes.callback(self._process.kill)  # this runs first, so the worker is never left unwatched

        with suppress(OSError):  # if it has died already, `ask` reports that
            _send(self._process.stdin, sys.path)

    def ask(self, request: Any) -> Any:
        """Send one request, and wait for its answer."""
        try:
            _send(self._process.stdin, request)
            answer = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            self._watchdog.kill()  # the worker's id may pass to another process
            status = self._process.wait()
            raise ChildProcessError(f"a worker process ended with status {status} before its job was done") from error
        if isinstance(answer, _Failure):
            raise answer.error()
        return answer


class _Failure(NamedTuple):
    """A job's exception, in a form that always reaches the host."""

    pickled: bytes
    stand_in: Exception  # for an exception that does not survive pickling
    trace: str

    def error(self) -> Exception:
        """The job's own exception if it can be rebuilt, and else its stand-in."""
        try:
            error = pickle.loads(self.pickled)
        except Exception:  # its class is unknown here, or takes other arguments than it keeps
            error = self.stand_in
        error.add_note(f"In a worker process:\n{self.trace}")
        return error


def _failure_from(error: Exception) -> _Failure:
    pickled = b""
    with suppress(Exception):  # it may hold anything, such as a lambda
        pickled = pickle.dumps(error)
    return _Failure(pickled, _stand_in_for(error), "".join(traceback.format_exception(error)))


def _stand_in_for(error: Exception) -> Exception:
    """A plain exception with the same message, which leads to the same exit status."""
    match error:
        case InputError():
            return InputError(str(error))
        case DerivationError():
            return DerivationError(str(error), is_refuted=error.is_refuted)
        case InternalError():
            return InternalError(str(error))
    return RuntimeError(f"{type(error).__name__}: {error}")


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes, and waits
        pass


def _send(pipe: Any, message: Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve() -> None:
    """A worker's life: answer requests until the host closes the pipe."""
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a derivation file prints must not reach the pipe
    sys.stdout = sys.stderr
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    with suppress(BrokenPipeError, KeyboardInterrupt):
        while requests.peek():  # type: ignore[union-attr]
            try:
                work, job, is_shown = pickle.load(requests)
                with progress.listening(is_shown) as warnings:
                    _send(answers, (work(job), warnings))
            except Exception as error:
                _send(answers, _failure_from(error))
