"""Keeping a journal's lock out of forks, such as the workers of a process pool.

The lock belongs to the open file, which a fork shares. A pool that outlived a killed script would
hold it for good, so each fork swaps that open file for one of its own.
"""

import os
from contextlib import suppress
from weakref import WeakKeyDictionary

_JOURNALS: WeakKeyDictionary[object, str] = WeakKeyDictionary()


def keep_lock_from_forks(study: object, path: str | os.PathLike[str]) -> None:
    _JOURNALS[study] = os.path.abspath(path)


def _reopen(path: str) -> None:
    own = os.open(path, os.O_RDWR)
    try:
        for number in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):
                if number != own and os.path.sameopenfile(number, own):
                    os.dup2(own, number, inheritable=False)
    finally:
        os.close(own)


def _reopen_journals() -> None:
    for path in list(_JOURNALS.values()):
        with suppress(OSError):
            _reopen(path)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reopen_journals)
