"""The two illustrations of the definition. They come with no claim, so their values are printed."""

import numpy as np
from report import panels, save

import gpe


def seven_points() -> None:
    x = [7, 4, 3, 5, 2, 1, 6]
    figure, (signal, everything, *delayed) = panels(1, 4)
    signal.plot(range(1, 8), x, "o-", color="black")
    gpe.plot.profile(x, 3, ax=everything).set_title(f"GPE(3) = {gpe.entropy(x, 3):.3f}")
    print(f"{x}: profile {gpe.profile(x, 3).tolist()}, {everything.get_title()}")
    for delay, ax in enumerate(delayed, 1):
        gpe.plot.profile(x, 3, delay=delay, ax=ax)
        ax.set_title(f"PE(3; {delay}) = {gpe.pe(x, 3, delay):.3f}")
        print(f"{x}: counts {gpe.pe_profile(x, 3, delay).tolist()}, {ax.get_title()}")
    save(figure, "example")


def line_and_half_sine(rng: np.random.Generator) -> None:
    """The paper's N(0, 0.025) may give a variance or a deviation, so both are drawn."""
    shapes = {"line": 0.05 * np.arange(1, 41), "half sine": np.sin(np.linspace(0, np.pi, 40))}
    figure, axes = panels(2, 2, sharex=True)
    for row, (reading, scale) in zip(
        axes, {"variance": 0.025**0.5, "deviation": 0.025}.items(), strict=True
    ):
        for ax, (name, shape) in zip(row, shapes.items(), strict=True):
            x = shape + rng.normal(scale=scale, size=40)
            values = f"GPE(3) = {gpe.entropy(x, 3):.3f}, PE(3) = {gpe.pe(x, 3):.3f}"
            ax.plot(range(1, 41), x, ".-", color="black")
            ax.set_title(f"{name}, {reading} 0.025\n{values}")
            print(f"{name}, noise of {reading} 0.025: {values}")
    save(figure, "line-and-sine")
