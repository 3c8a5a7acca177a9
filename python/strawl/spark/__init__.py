"""Matchers, address tables and corpus indexes on a Spark cluster.

It needs the `spark` extra on the driver, and the same on each executor.
"""

try:
    from pyspark.sql.functions import arrow_udf as _arrow_udf  # noqa: F401
except ImportError as error:
    raise ImportError("strawl.spark needs PySpark 4.1 or later: install the `spark` extra") from error

from strawl.spark._functions import (
    count,
    coverage,
    extract,
    find_all,
    find_details,
    is_match,
    label,
    replace,
)
from strawl.spark._index import PartitionedIndex

__all__ = [
    "PartitionedIndex",
    "count",
    "coverage",
    "extract",
    "find_all",
    "find_details",
    "is_match",
    "label",
    "replace",
]
