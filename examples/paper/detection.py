"""How well a rolling entropy tells that the noise on a sine has jumped, as an AUC."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from report import RUNS, Claim, Mean, draw_runs, near, panels, save

import gpe

PERIODS = (10, 20, 30)
LEVELS = (0.0, 0.25, 0.5, 0.75)
ORDERS = (2, 3, 4)
COLORS = {"GPE": gpe.plot.GPE_COLOR, "PE": gpe.plot.PE_COLOR}

#: Our reading of "comparable": mean AUCs this close.
COMPARABLE = 0.03


class Detector(NamedTuple):
    """GPE, or PE if it has a delay."""

    k: int
    window: int
    delay: int | str | None = None

    def scores(self, x: np.ndarray) -> np.ndarray:
        """The entropies of the windows that end within 1.5 periods of the jump."""
        x = x[..., x.shape[-1] // 3 - self.window + 1 :]
        if self.delay is None:
            return gpe.rolling(x, self.k, self.window)
        return gpe.rolling_pe(x, self.k, self.window, self.delay)

    def __str__(self) -> str:
        name = f"GPE({self.k})" if self.delay is None else f"PE({self.k}; {self.delay})"
        return f"{name}, window {self.window}"


class Result(NamedTuple):
    detector: Detector
    aucs: np.ndarray


def sine(period: int) -> np.ndarray:
    """Rounded, so that values which are equal in theory do tie."""
    return np.sin(2 * np.pi * np.arange(1, 9 * period // 2 + 1) / period).round(12)


def signals(period: int, rng: np.random.Generator) -> np.ndarray:
    """Shape ``(levels, runs, 4.5 periods)``."""
    t = np.arange(1, 9 * period // 2 + 1)
    scale = np.where(t <= 3 * period, np.reshape(LEVELS, (-1, 1, 1)), 1)
    return sine(period) + scale * rng.normal(size=(len(LEVELS), RUNS, len(t)))


def auc(scores: np.ndarray) -> np.ndarray:
    """The chance that a score of the second half is above one of the first. A tie counts half."""
    before, after = np.split(scores.round(10), 2, axis=-1)
    before, after = before[..., :, None], after[..., None, :]
    pairs = before.shape[-2] * after.shape[-1]
    wins = np.count_nonzero(after > before, (-2, -1)) + np.count_nonzero(after >= before, (-2, -1))
    return wins / (2 * pairs)


def candidates(kind: str, window: int) -> list[Detector]:
    if kind == "GPE":
        return [Detector(k, window) for k in ORDERS]
    delays = {k: [*range(1, (window - 1) // (k - 1) + 1), "all"] for k in ORDERS}
    return [Detector(k, window, delay) for k in ORDERS for delay in delays[k]]


def best(results) -> Result:
    return max(results, key=lambda result: result.aucs.mean())


def compete(x: np.ndarray, kind: str, period: int) -> dict[float, list[Result]]:
    """For each noise level, the best detector of each window size."""
    winners = {level: [] for level in LEVELS}
    for window in range(8, 3 * period // 2 + 2):
        aucs = {detector: auc(detector.scores(x)) for detector in candidates(kind, window)}
        for i, level in enumerate(LEVELS):
            winners[level].append(best(Result(d, found[i]) for d, found in aucs.items()))
    return winners


def draw_signals(x: np.ndarray) -> None:
    figure, axes = panels(1, 4, sharey=True)
    for ax, level, runs in zip(axes, LEVELS, x, strict=True):
        draw_runs(ax, np.arange(1, x.shape[-1] + 1), runs, "black")
        ax.set(title=f"P = 10, noise {level}", xlabel="time")
    save(figure, "detection-signals")


def draw_aucs(winners: dict) -> None:
    figure, axes = panels(len(PERIODS), len(LEVELS), sharex="row")
    for (period, kind), by_level in winners.items():
        for ax, (level, results) in zip(axes[PERIODS.index(period)], by_level.items(), strict=True):
            windows = [result.detector.window for result in results]
            mean, margin = np.transpose([Mean.of(result.aucs) for result in results])
            ax.plot(windows, mean, color=COLORS[kind], label=kind)
            ax.fill_between(windows, mean - margin, mean + margin, color=COLORS[kind], alpha=0.2)
            ax.axvline(period, color="0.7", linewidth=0.6)
            ax.set_title(f"P = {period}, noise {level}")
    axes[0, 0].legend()
    figure.supxlabel("window")
    figure.supylabel("mean AUC")
    save(figure, "detection")


def draw_curves(x: np.ndarray, results: dict[str, Result]) -> None:
    figure, axes = panels(1, 2, sharey=True)
    for ax, (kind, result) in zip(axes, results.items(), strict=True):
        draw_runs(ax, np.arange(16, 46), result.detector.scores(x), COLORS[kind])
        ax.axvline(30.5, color="0.5", linewidth=0.6)
        ax.set(title=str(result.detector), xlabel="time")
    save(figure, "detection-curves")


def contest(period: int, level: float, ours: Result, theirs: Result) -> Iterator[Claim]:
    """What the paper says of the best two detectors for this signal, if anything."""
    where, lead = f"P = {period}, noise {level}", Mean.of(ours.aucs - theirs.aucs)
    measured = f"AUC {Mean.of(ours.aucs)} and {Mean.of(theirs.aucs)}; lead {lead}"
    if (period, level) == (10, 0.75):
        slight = all(0.5 < result.aucs.mean() < 0.7 for result in (ours, theirs))
        yield Claim(f"{where}: both are only slightly above chance", measured, slight)
    elif period == 10 and level > 0:
        yield Claim(f"{where}: GPE beats the best PE", measured, lead.positive)
    elif period == 10 or level in (0.25, 0.5):
        yield Claim(f"{where}: the two are comparable", measured, abs(lead.value) <= COMPARABLE)
    if level in (0.25, 0.5):
        holds = near(ours.detector.window, period)
        yield Claim(f"{where}: the best GPE window is near P", str(ours.detector), holds)


def run(rng: np.random.Generator) -> Iterator[Claim]:
    x = {period: signals(period, rng) for period in PERIODS}
    winners = {(p, kind): compete(x[p], kind, p) for p in PERIODS for kind in COLORS}
    draw_signals(x[10])
    draw_aucs(winners)
    for period in PERIODS:
        for level in LEVELS:
            yield from contest(period, level, *(best(winners[period, c][level]) for c in COLORS))

    unrounded = x[10] - sine(10) + np.sin(2 * np.pi * np.arange(1, 46) / 10)
    (claim,) = contest(10, 0.0, *(best(compete(unrounded, kind, 10)[0.0]) for kind in COLORS))
    yield claim._replace(text=f"{claim.text}, if rounding errors break the ties")

    shown = x[10][LEVELS.index(0.25)]
    results = {kind: best(winners[10, kind][0.25]) for kind in COLORS}
    draw_curves(shown, results)
    stated = {"GPE": Detector(4, 10), "PE": Detector(4, 16, 1)}
    for kind, detector in stated.items():
        found = results[kind]
        measured = f"{found.detector}: AUC {found.aucs.mean():.3f}"
        if found.detector != detector:
            measured += f", and the paper's {auc(detector.scores(shown)).mean():.3f}"
        text = f"P = 10, noise 0.25: the best {kind} is {detector}"
        yield Claim(text, measured, found.detector == detector)
    ours, theirs = (detector.scores(shown).mean() for detector in stated.values())
    yield Claim("Of those two, GPE is higher", f"means {ours:.3f} and {theirs:.3f}", ours > theirs)
