"""The threads of a call, and its progress bar."""

import sys
import time

from . import _checks

MOST_THREADS = 1024
#: In seconds: shorter work shows no bar, and a bar is drawn no more often.
DELAY, PAUSE = 1.0, 0.2
WIDTH = 30


class Worker:
    """A context that takes its bar away when the work ends."""

    def __init__(self, threads: int | None = None, progress: bool | None = None) -> None:
        self.threads = 0 if threads is None else _checks.count("threads", threads)
        if threads is not None and not 1 <= self.threads <= MOST_THREADS:
            raise ValueError(f"threads must be from 1 to {MOST_THREADS}, not {threads}")
        self._progress = None if progress is None else _checks.switch("progress", progress)
        self._start = self._drawn = time.monotonic()
        self._length = 0

    def __enter__(self) -> "Worker":
        self._start = self._drawn = time.monotonic()
        return self

    def __exit__(self, *exception: object) -> None:
        if self._length:
            print("\r" + " " * self._length, end="\r", file=sys.stderr, flush=True)
            self._length = 0

    def show(self, stage: str, share: float | None) -> None:
        now = time.monotonic()
        if now - self._start < DELAY or now - self._drawn < PAUSE or not self._is_wanted():
            return
        bar = "" if share is None else f"[{'=' * int(WIDTH * share):{WIDTH}}] {share:4.0%}, "
        line = f"{stage} {bar}{now - self._start:.0f} s".ljust(self._length)
        print("\r" + line, end="", file=sys.stderr, flush=True)
        self._drawn, self._length = now, len(line)

    def _is_wanted(self) -> bool:
        if sys.stderr is None or self._progress is not None:
            return bool(sys.stderr and self._progress)
        return "ipykernel" in sys.modules or sys.stderr.isatty()
