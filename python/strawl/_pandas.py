"""Columns of lists that pandas can read back from Parquet. This is imported only once pandas and PyArrow are.

PyArrow notes `str(dtype)` of each column in the file, and pandas cannot parse its own name for a nested Arrow
type. These classes differ from their bases only in giving a name that it can.
"""

from typing import Any

import pandas
import pyarrow


class _NestedDtype(pandas.ArrowDtype):  # type: ignore[misc]
    def __str__(self) -> str:
        return "object"

    def __eq__(self, other: object) -> bool:
        return bool(pandas.ArrowDtype(self.pyarrow_dtype) == _plain(other))

    def __hash__(self) -> int:
        return hash(pandas.ArrowDtype(self.pyarrow_dtype))

    def construct_array_type(self) -> type:
        return _NestedArray


def _plain(dtype: object) -> object:
    return pandas.ArrowDtype(dtype.pyarrow_dtype) if isinstance(dtype, _NestedDtype) else dtype


class _NestedArray(pandas.arrays.ArrowExtensionArray):  # type: ignore[misc]
    @property
    def dtype(self) -> Any:
        dtype = super().dtype
        return _NestedDtype(dtype.pyarrow_dtype) if pyarrow.types.is_nested(dtype.pyarrow_dtype) else dtype

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle must load where strawl is not installed.
        return pandas.arrays.ArrowExtensionArray, (pyarrow.chunked_array(self.__arrow_array__()),)


def array(result: Any) -> Any:
    """`result`, which exports Arrow, as an array of pandas."""
    values = pyarrow.array(result)
    return (_NestedArray if pyarrow.types.is_nested(values.type) else pandas.arrays.ArrowExtensionArray)(
        values
    )
