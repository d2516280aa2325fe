"""Every figure and experiment of the paper, and a verdict on each claim. See docs/paper.md."""

import convergence
import detection
import growing
import illustrations
import numpy as np
from report import OUTPUT

EXPERIMENTS = {"Convergence": convergence, "Noise detection": detection, "Growing noise": growing}


def main() -> None:
    first, *others = np.random.default_rng(0).spawn(1 + len(EXPERIMENTS))
    illustrations.seven_points()
    illustrations.line_and_half_sine(first)
    verdicts = []
    for (title, experiment), rng in zip(EXPERIMENTS.items(), others, strict=True):
        print(f"\n{title}\n\n| claim | measured | verdict |\n| --- | --- | --- |")
        for claim in experiment.run(rng):
            print(
                f"| {claim.text} | {claim.measured} | {'holds' if claim.holds else '**fails**'} |"
            )
            verdicts.append(claim.holds)
    print(f"\n{sum(verdicts)} of {len(verdicts)} checks hold. The figures are in {OUTPUT}.")


if __name__ == "__main__":
    main()
