"""An array for xarray whose frames are computed when they are first used."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from xarray.backends import BackendArray
from xarray.core import indexing

from ._checks import Array


class Frames(BackendArray):
    def __init__(self, shape: tuple[int, ...], frame: Callable[[int], Array]) -> None:
        self.shape, self.dtype, self._frame = shape, np.dtype(float), functools.cache(frame)

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._read)

    def __deepcopy__(self, memo: object) -> "Frames":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        whole = self._read((slice(None),))
        return Frames, (self.shape, whole.__getitem__)

    def _read(self, key: tuple[Any, ...]) -> Array:
        numbers = np.arange(self.shape[0])[key[0]]
        values = np.array([self._frame(int(number)) for number in numbers.flat])
        part: Array = values.reshape(numbers.shape + self.shape[1:])[(..., *key[1:])]
        return part


def frames(shape: tuple[int, ...], frame: Callable[[int], Array]) -> Any:
    return indexing.LazilyIndexedArray(Frames(shape, frame))
