"""Rolling GPE for each sensor of a Parquet data set, one partition in memory at a time.

    python examples/parquet_sensors.py SOURCE TARGET

SOURCE has a folder `site=...` for each partition, with the columns `sensor`, `time` and `value`.
All rows of a sensor are in one partition, in any number of files. Without arguments, the example
makes a small data set in a temporary folder.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import gpe


def process(source: Path, target: Path) -> None:
    # Polars gathers all rows of a query for a window function, so each partition is its own query.
    partitions = sorted(source.glob("site=*"))
    if not partitions:
        sys.exit(f"{source} has no folder named site=...")
    for partition in partitions:
        (
            pl.scan_parquet(partition / "*.parquet")
            .sort("sensor", "time")
            .with_columns(gpe=gpe.polars.rolling("value", k=4, window=30).over("sensor"))
            .sink_parquet(target / partition.name / "gpe.parquet", mkdir=True)
        )


def make_data(source: Path) -> None:
    """Three sites with four sensors each, and a file for each day. Later sensors are noisier."""
    rng = np.random.default_rng(0)
    for site, day in np.ndindex(3, 2):
        sensor, time = np.repeat(np.arange(4), 5000), np.tile(np.arange(5000) + 5000 * day, 4)
        value = np.sin(time / 10) + rng.normal(scale=0.05 * 3**sensor)
        frame = pl.LazyFrame({"sensor": 4 * site + sensor, "time": time, "value": value})
        frame.sink_parquet(source / f"site={site}" / f"day-{day}.parquet", mkdir=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        source, target = map(Path, sys.argv[1:] or [f"{folder}/source", f"{folder}/target"])
        if not sys.argv[1:]:
            make_data(source)
        process(source, target)
        means = pl.scan_parquet(target).group_by("sensor").agg(pl.col("gpe").mean()).sort("sensor")
        print(means.collect(engine="streaming"))


if __name__ == "__main__":
    if len(sys.argv) not in (1, 3):
        sys.exit(__doc__)
    main()
