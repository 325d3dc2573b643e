"""Hot loops, compiled when they are first needed.

Loading the compiler takes half a second, and compiling a kernel for the first time up to three. Small work
should wait for neither, so a kernel may have a stand-in that gives the same result without them.
"""

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

STAND_IN_NUMBERS = 4_000_000  # that a stand-in handles in all, before its kernel is worth loading
LIGHT_NUMBERS = 400_000

# Set while another process compiles the kernels. Meanwhile, the light ones run as plain Python.
compiling_elsewhere = threading.Event()
_thread = threading.local()
_all: list["Kernel"] = []


class Kernel:
    """It releases the GIL, so a window stays alive while it runs."""

    __qualname__: str

    def __init__(
        self, function: Callable[..., Any], stand_in: Callable[..., Any] | None, light: int, **options: Any
    ) -> None:
        functools.update_wrapper(self, function)
        self.function, self._stand_in, self._light, self._options = function, stand_in, light, options
        self.is_loaded, self._handled = False, 0
        _all.append(self)

    def __call__(self, *args: Any) -> Any:
        if getattr(_thread, "interpreting", False):
            return self.function(*args)
        if not self.is_loaded:
            numbers = _numbers_in(args)
            if self._stand_in is not None and self._handled + numbers <= STAND_IN_NUMBERS:
                self._handled += numbers
                return self._stand_in(*args)
            if numbers <= self._light and compiling_elsewhere.is_set():
                return interpreted(self, *args)
        result = self.compiled(*args)
        self.is_loaded = True
        return result

    @functools.cached_property
    def compiled(self) -> Any:
        import numba

        try:
            return numba.njit(self.function, nogil=True, cache=True, **self._options)
        except RuntimeError:  # no writable folder for the cache
            return numba.njit(self.function, nogil=True, **self._options)

    @property
    def _numba_type_(self) -> Any:
        """How numba recognises a kernel that another one calls."""
        return self.compiled._numba_type_

    def __reduce__(self) -> str:
        return self.__qualname__


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function, None, -1))


def summing_kernel(function: Function) -> Function:
    """A kernel that may add several numbers at once, so that its last bits depend on the processor."""
    return cast(Function, Kernel(function, None, -1, fastmath={"reassoc", "contract"}, error_model="numpy"))


def light_kernel(most: int = LIGHT_NUMBERS) -> Callable[[Function], Function]:
    """A kernel that is quick enough as plain Python, and no different, on arrays of up to so many numbers."""
    return cast(Any, functools.partial(Kernel, stand_in=None, light=most))


def kernel_besides(stand_in: Callable[..., Any]) -> Callable[[Function], Function]:
    """A kernel, and a function that does the same with NumPy, only some times slower."""
    return cast(Any, functools.partial(Kernel, stand_in=stand_in, light=-1))


def interpreted(called: Any, *args: Any) -> Any:
    """Run a kernel, and those that it calls, as plain Python."""
    _thread.interpreting = True
    try:
        with np.errstate(over="ignore"):  # hashes are meant to wrap around
            return called.function(*args)
    finally:
        _thread.interpreting = False


def retire_stand_ins() -> None:
    """For a process that will live long enough to gain by loading the kernels."""
    for each in _all:
        each._handled = STAND_IN_NUMBERS + 1


def _numbers_in(arguments: tuple[Any, ...]) -> int:
    """Tables for all of Unicode are looked up, not worked through, and do not count."""
    arrays = (each.size for each in arguments if isinstance(each, np.ndarray) and each.size != 0x110000)
    return sum(arrays) + sum(_numbers_in(each) for each in arguments if isinstance(each, tuple))
