"""Do the intervals and tests keep their promises? Simulations, as in docs/calibration.md."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import changes
import fibrillation
import independence
import intervals
import linear_null

TABLES = {
    table.__name__: table
    for own in (intervals, linear_null, changes, independence)
    for table in own.TABLES
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--runs", type=int, default=1000, help="the series behind each figure")
parser.add_argument("--only", nargs="*", choices=TABLES, default=TABLES, help="the tables to print")
parser.add_argument("--data", type=Path, help="a folder of heartbeats, as in docs/study.md")
options = parser.parse_args()
for name in options.only:
    print(f"{name}: {TABLES[name].__doc__}\n", flush=True)
    TABLES[name](options.runs)
if options.data:
    print("fibrillation: onsets found within 100 beats, and false changes.\n", flush=True)
    fibrillation.main(options.data)
