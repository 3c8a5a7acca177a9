"""Writes the Parquet files in this folder again. It needs PyArrow, Polars and DuckDB."""

import datetime
import decimal
import os

import duckdb
import polars
import pyarrow
import pyarrow.parquet

os.chdir(os.path.dirname(os.path.abspath(__file__)))
table = pyarrow.table(
    {
        "id": [1, 2, 3],
        "text": ['a "café" owl', None, "an owl"],
        "tags": [["x", None, "y"], [], None],
        "chat": [[{"role": "user", "words": ["hi", "owl"]}, {"role": "bot", "words": []}], None, [None]],
        "about": [{"score": 0.5, "ok": True}, None, {"score": float("nan"), "ok": None}],
        "day": [datetime.date(2024, 2, 29), None, None],
        "time": [datetime.datetime(1969, 12, 31, 23, 59, 59, 500000), None, None],
        "price": [decimal.Decimal("-0.05"), decimal.Decimal("12.30"), None],
        "big": pyarrow.array([2**64 - 1, 0, None], pyarrow.uint64()),
        "blob": [b"\xff\x00", b"owl", None],
    }
)
codecs = {"id": "snappy", "text": "zstd", "day": "gzip", "time": "brotli", "price": "lz4"}
small = {"store_schema": False, "write_statistics": False}
pyarrow.parquet.write_table(table, "pyarrow.parquet", compression=codecs, row_group_size=2, **small)
pyarrow.parquet.write_table(
    table, "int96.parquet", flavor="spark", data_page_version="2.0", use_dictionary=False, **small
)
polars.from_arrow(table).write_parquet("polars.parquet", statistics=False)
duckdb.from_arrow(table).write_parquet("duckdb.parquet")
duckdb.sql(
    "select map {'k': [1]} as names, map {7: 'v'} as numbers, time '13:05:00' as clock,"
    " [[1, 2], []] as lists,"
    " uuid '00112233-4455-6677-8899-aabbccddeeff' as uuid, timestamptz '2024-02-29 13:05:00+00' as utc"
).write_parquet("maps.parquet")
