"""The definitions, written as plainly as possible, and the series that tests try them on."""

import importlib
import math
import os
import subprocess
import sys
import textwrap
from collections import Counter
from itertools import combinations, pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
import pywt.data

ROOT = Path(__file__).parent.parent

KINDS = ["random", "tied", "constant", "rising", "falling", "gapped"]


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limits or forks")
on_posix = pytest.mark.skipif(os.name != "posix", reason="it sends signals to a process")


def series(kind, n, seed=0):
    rng = np.random.default_rng(seed)
    return {
        "random": rng.normal(size=n),
        "tied": rng.integers(0, 3, n).astype(float),
        "constant": np.ones(n),
        "rising": np.arange(n, dtype=float),
        "falling": -np.arange(n, dtype=float),
        "gapped": np.where(rng.random(n) < 0.15, np.nan, rng.integers(0, 9, n)),
    }[kind]


def ecg():
    """A real, quantised ECG of 1,024 samples."""
    return pywt.data.ecg()


def pattern(values):
    order = sorted(range(len(values)), key=lambda i: (values[i], i))
    return tuple(order.index(i) + 1 for i in range(len(values)))


def as_profile(counter, k):
    return [counter[ranks] for ranks in permutations(range(1, k + 1))]


def profile(x, k, span=None):
    x = list(x)
    present = [i for i, value in enumerate(x) if value == value]
    chosen = (c for c in combinations(present, k) if span is None or c[-1] - c[0] < span)
    return as_profile(Counter(pattern([x[i] for i in c]) for c in chosen), k)


def tuples(x, k, delay=1):
    x = list(x)
    found = (x[i : i + (k - 1) * delay + 1 : delay] for i in range(len(x) - (k - 1) * delay))
    return [values for values in found if all(value == value for value in values)]


def pe_profile(x, k, delay=1):
    return as_profile(Counter(map(pattern, tuples(x, k, delay))), k)


def weighted_profile(x, k, delay, weight):
    weights = Counter()
    for values in tuples(x, k, delay):
        weights[pattern(values)] += weight(values)
    return as_profile(weights, k)


def nats(weights):
    weights = [weight for weight in weights if weight]
    total = sum(weights)
    return -math.fsum(w / total * math.log(w / total) for w in weights) if total else math.nan


def entropy(counts):
    return nats(counts) / math.log(len(counts))


def divergence(a, b):
    return nats([x + y for x, y in zip(a, b, strict=True)]) - (nats(a) + nats(b)) / 2


def measure_of_shares(counts, name, q=None):
    """Each normalised measure that knows nothing of patterns, from its textbook definition."""
    size, p = len(counts), [c / sum(counts) for c in counts]
    if name == "shannon":
        return entropy(counts)
    if name in ("renyi", "tsallis"):
        powers = math.fsum(x**q for x in p if x)
        if name == "renyi":
            return math.log(powers) / (1 - q) / math.log(size)
        return (1 - powers) / (1 - size ** (1 - q))
    if name == "complexity":
        uniform = [1 / size] * size
        most = divergence([1] + [0] * (size - 1), uniform)
        return entropy(counts) * divergence(p, uniform) / most
    return list(counts).count(0) / size


def measure(counts, k, name, q=None):
    """The same for any measure."""
    p = dict(zip(permutations(range(1, k + 1)), (c / sum(counts) for c in counts), strict=True))
    if name == "conditional":
        pairs, firsts = Counter(), Counter()
        for ranks, x in p.items():
            pairs[pattern(ranks[:-1]), pattern(ranks[1:])] += x
            firsts[pattern(ranks[:-1])] += x
        return (nats(pairs.values()) - nats(firsts.values())) / math.log(k - 1)
    if name == "irreversibility":
        return divergence(list(p.values()), [p[ranks[::-1]] for ranks in p]) / math.log(2)
    if name == "fisher":
        sorting = sorted(p, key=lambda ranks: sorted(range(k), key=ranks.__getitem__))
        roots = [math.sqrt(p[ranks]) for ranks in sorting]
        steps = math.fsum((a - b) ** 2 for a, b in pairwise(roots))
        return steps if 1 in (roots[0], roots[-1]) else steps / 2
    return measure_of_shares(counts, name, q)


MEASURES = [
    ("shannon", None),
    ("renyi", 0),
    ("renyi", 0.95),
    ("renyi", 3),
    ("tsallis", 0.5),
    ("tsallis", 2),
    ("conditional", None),
    ("complexity", None),
    ("irreversibility", None),
    ("missing", None),
]
#: With the orders that take each way to a sum of powers.
MORE_MEASURES = [("fisher", None), ("renyi", 1.01), ("renyi", 9), ("renyi", 90), ("tsallis", 0.99)]


def assert_same_bits(got, expected, note=""):
    got, expected = np.asarray(got), np.asarray(expected)
    if got.dtype == expected.dtype == object:
        got, expected = got.astype(str), expected.astype(str)
    np.testing.assert_array_equal(got, expected, err_msg=note, strict=True)
    if got.dtype.kind == "f":
        np.testing.assert_array_equal(np.signbit(got), np.signbit(expected))


def python(code, **environment):
    """The command and environment that run `code` in a new interpreter."""
    path = os.pathsep.join([os.path.dirname(__file__), os.environ.get("PYTHONPATH", "")])
    command = [sys.executable, "-c", textwrap.dedent(code)]
    return {"args": command, "env": os.environ | {"PYTHONPATH": path} | environment, "text": True}


def run_python(code, **environment):
    """What `code` prints in a new interpreter, where it must succeed."""
    done = subprocess.run(**python(code, **environment), capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def example(folder, module):
    """A module of one of the programs in `examples`."""
    paths = [str(ROOT / "examples"), str(ROOT / "examples" / folder)]
    sys.path[:0] = paths
    try:
        return importlib.import_module(module)
    finally:
        del sys.path[: len(paths)]
