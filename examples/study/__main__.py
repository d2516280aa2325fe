"""Do global patterns separate classes better than classical ones? See docs/study.md."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import archive
import confirmation
import signals

#: The parts that read recordings from `--data`.
RECORDED = {"signals": signals.main, "confirmation": confirmation.main}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--data", type=Path, help="the folder of the heartbeat and EEG recordings")
parser.add_argument("--only", choices=[*RECORDED, "archive"], help="run this part alone")
options = parser.parse_args()
if options.data and not options.data.is_dir():
    parser.error(f"--data: {options.data} is not a folder")
if options.only in RECORDED and not options.data:
    parser.error(f"--only {options.only} needs --data FOLDER, as in docs/study.md")

if options.data:
    for name, main in RECORDED.items():
        if options.only in (None, name):
            main(options.data)
elif not options.only:
    print("Heartbeats and EEG are left out: they need --data FOLDER, as in docs/study.md.\n")
if options.only in (None, "archive"):
    archive.main()
