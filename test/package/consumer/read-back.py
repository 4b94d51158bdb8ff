"""Prints, as JSON, how other programs see the file that lowrank wrote against the one that it read."""

import json
import sys

import duckdb
import openpyxl
import polars
import pyarrow.ipc
import pyarrow.parquet


def with_arrow(path):
    if path.endswith(".parquet"):
        return pyarrow.parquet.read_table(path)
    table = (pyarrow.ipc.open_stream if open(path, "rb").read(1) == b"\xff" else pyarrow.ipc.open_file)(path).read_all()
    table.validate(full=True)
    return table


def with_polars(path):
    if path.endswith(".parquet"):
        return polars.read_parquet(path).to_arrow()
    return (polars.read_ipc_stream if open(path, "rb").read(1) == b"\xff" else polars.read_ipc)(path).to_arrow()


def with_duckdb(path):
    return pyarrow.table(duckdb.read_parquet(path))


def cells(column):
    # Python's own times stop at microseconds.
    return (column.cast("int64") if pyarrow.types.is_timestamp(column.type) else column).to_pylist()


def compare(before, after):
    kept = after.select(range(before.num_columns))
    return {
        "sameSchema": kept.schema.equals(before.schema) and after.schema.metadata == before.schema.metadata,
        "added": after.column_names[before.num_columns :],
        "changed": [
            [row, name, new]
            for name in before.column_names
            for row, (old, new) in enumerate(zip(cells(before[name]), cells(kept[name]), strict=True))
            if old != new
        ],
    }


def compare_sheets(*paths):
    before, after = (openpyxl.load_workbook(path).active for path in paths)
    changed = [cell for row in after.iter_rows() for cell in row if cell.value != before[cell.coordinate].value]
    return {
        "sameMerges": str(before.merged_cells) == str(after.merged_cells),
        "changed": [[cell.coordinate, cell.value, cell.number_format] for cell in changed],
    }


def views(before, after):
    if after.endswith(".xlsx"):
        return [compare_sheets(before, after)]
    # Polars refuses the key that pandas gives a missing category.
    readers = [with_arrow] + [with_polars] * (after.endswith(".parquet") or "polars" in before)
    readers += [with_duckdb] * after.endswith(".parquet")
    return [compare(read(before), read(after)) for read in readers]


print(json.dumps([views(*pair) for pair in zip(sys.argv[1::2], sys.argv[2::2])], default=str))
