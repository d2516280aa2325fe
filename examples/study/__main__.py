"""Do global patterns separate classes better than classical ones? See docs/study.md."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import archive
import confirmation
import signals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--data", type=Path, help="the folder of the heartbeat and EEG recordings")
parser.add_argument(
    "--only", choices=["signals", "confirmation", "archive"], help="run this part alone"
)
parser.add_argument(
    "--seed", type=int, default=0, help="for the ties and noise of the confirmation"
)
options = parser.parse_args()
if options.data and not options.data.is_dir():
    parser.error(f"--data: {options.data} is not a folder")
if options.seed < 0:
    parser.error("--seed must be 0 or more")
if options.only not in (None, "archive") and not options.data:
    parser.error(f"--only {options.only} needs --data FOLDER, as in docs/study.md")

if options.data and options.only in (None, "signals"):
    signals.main(options.data)
if options.data and options.only in (None, "confirmation"):
    confirmation.main(options.data, options.seed)
if not options.data and not options.only:
    print("Heartbeats and EEG are left out: they need --data FOLDER, as in docs/study.md.\n")
if options.only in (None, "archive"):
    archive.main()
