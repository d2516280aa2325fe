"""Do global patterns separate classes better than classical ones? See docs/study.md."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import archive
import signals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--data", type=Path, help="the folder of the heartbeat and EEG recordings")
if folder := parser.parse_args().data:
    signals.main(folder)
else:
    print("Heartbeats and EEG are left out: they need --data FOLDER, as in docs/study.md.\n")
archive.main()
