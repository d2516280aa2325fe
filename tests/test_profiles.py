"""Profiles are exact: against enumeration, another package, and identities."""

import math
from collections import Counter

import numpy as np
import pytest
import reference
from permuta import Perm
from scipy.stats import kendalltau

import gpe

ORDERS = range(2, 8)
METHODS = ["auto", "enumerate", "cells", "trees"]


@pytest.mark.parametrize("kind", reference.KINDS)
@pytest.mark.parametrize("k", ORDERS)
def test_every_method_equals_enumeration(k, kind):
    for window in range(k, k + 5):
        x = reference.series(kind, window + 6, seed=window)
        expected = [reference.profile(x[i : i + window], k) for i in range(7)]
        for method in METHODS:
            assert gpe.rolling_profile(x, k, window, method=method).tolist() == expected
            whole = gpe.profile(x[:window], k, method=method, nan_policy="omit")
            assert whole.tolist() == expected[0]


@pytest.mark.parametrize("k", ORDERS)
def test_profiles_equal_permuta(k):
    ranks = np.random.default_rng(k).permutation(13).tolist()
    expected = [Perm(ranks).count_occurrences_of(Perm(p - 1)) for p in gpe.patterns(k)]
    for method in METHODS:
        assert gpe.profile(ranks, k, method=method).tolist() == expected


@pytest.mark.parametrize("simd", ["scalar", "avx2", "avx512"])
def test_every_instruction_set_and_thread_count_gives_the_same_bits(simd):
    in_use = reference.run_python("import gpe; print(gpe.config().simd)", GPE_SIMD=simd).strip()
    if simd not in ("scalar", in_use):
        pytest.skip(f"this machine lacks {simd}")
    code = """
        import hashlib, gpe, numpy as np
        x = np.random.default_rng(0).integers(0, 50, 30_000)
        for threads in (1, 2):
            with gpe.config(threads=threads):
                sizes = {2: 30_000, 3: 30_000, 4: 30_000, 5: 3_000, 6: 600, 7: 60}
                results = [gpe.rolling(x[:n], k, 30) for k, n in sizes.items()]
                results += [gpe.rolling(x, 4, 150), gpe.rolling_pe(x, 4, 30)]
                results += [gpe.entropy(x[:1000].reshape(2, -1), k) for k in range(2, 7)]
                print(hashlib.sha256(np.concatenate(results)).hexdigest())
        """
    digests = reference.run_python(code, GPE_SIMD=simd).split()
    assert digests == reference.run_python(code).split()
    assert digests[0] == digests[1]


@pytest.mark.parametrize(
    ("k", "n"), [(2, 5000), (3, 5000), (4, 3000), (5, 2000), (6, 250), (7, 90)]
)
def test_cells_equal_trees_beyond_enumeration(k, n):
    x = np.random.default_rng(k).integers(0, n // 3, n)
    cells, trees = (gpe.profile(x, k, method=method) for method in ("cells", "trees"))
    assert cells.tolist() == trees.tolist()
    assert gpe.entropy(x, k, method="cells") == gpe.entropy(x, k, method="trees")


@pytest.mark.parametrize("k", [2, 3])
def test_sliding_trees_equal_cells_on_long_windows(k):
    x = reference.series("gapped", 30_000)
    cells, trees = (gpe.rolling_profile(x, k, 3000, method=method) for method in ("cells", "trees"))
    np.testing.assert_array_equal(cells, trees)


def by_pattern(counts, k):
    return dict(zip(map(tuple, gpe.patterns(k).tolist()), counts.tolist(), strict=True))


LONG = [(2, 200_000), (3, 100_000), (4, 10_000), (5, 2_000), (6, 300), (7, 120)]


@pytest.mark.parametrize(("k", "n"), LONG)
def test_totals_and_reduction_to_the_order_below(k, n):
    found = gpe.profiles(reference.series("random", n), k)
    assert list(found) == list(range(2, k + 1))
    for order, counts in found.items():
        assert sum(counts.tolist()) == math.comb(n, order)
        if order > 2:
            reduced = Counter()
            for ranks, count in by_pattern(counts, order).items():
                for i in range(order):
                    reduced[reference.pattern(ranks[:i] + ranks[i + 1 :])] += count
            expected = [count * (n - order + 1) for count in found[order - 1].tolist()]
            assert reference.as_profile(reduced, order - 1) == expected


@pytest.mark.parametrize(("k", "n"), LONG)
def test_the_eight_symmetries(k, n):
    def images(ranks):
        for base in (np.asarray(ranks), np.argsort(ranks) + 1):
            yield from (base, base[::-1], len(base) + 1 - base, len(base) + 1 - base[::-1])

    x = np.random.default_rng(k).permutation(n) + 1
    found = [by_pattern(gpe.profile(image, k), k) for image in images(x)]
    for ranks, count in found[0].items():
        assert [own[tuple(image)] for own, image in zip(found, images(ranks), strict=True)] == [
            count
        ] * 8


@pytest.mark.parametrize(("k", "n"), [(3, 5_000_000), (5, 20_000), (6, 5_000)])
def test_closed_forms_above_64_bits(k, n):
    half = n // 2
    two_layers = np.r_[np.arange(half)[::-1], np.arange(half, n)[::-1]]
    expected = Counter()
    for low in range(k + 1):
        ranks = (*range(low, 0, -1), *range(k, low, -1))
        expected[ranks] += math.comb(half, low) * math.comb(n - half, k - low)
    counts = gpe.profile(two_layers, k)
    assert counts.dtype == object
    assert sum(counts) == math.comb(n, k) > 2**64
    assert counts.tolist() == reference.as_profile(expected, k)
    assert gpe.entropy(two_layers, k) == pytest.approx(reference.entropy(counts), abs=1e-12)


def test_order_two_is_kendalls_tau():
    x = reference.series("random", 100_000).cumsum()
    rising, falling = gpe.profile(x, 2)
    tau = kendalltau(np.arange(len(x)), x).statistic
    assert (rising - falling) / (rising + falling) == pytest.approx(tau, abs=1e-12)


@pytest.mark.parametrize("k", ORDERS)
def test_span_runs_from_pe_to_gpe(k):
    x = reference.series("gapped", 14)
    options = {"nan_policy": "omit"}
    for span in (k, k + 2, 13):
        assert gpe.profile(x, k, span=span, **options).tolist() == reference.profile(x, k, span)
    assert gpe.entropy(x, k, span=14, **options) == gpe.entropy(x, k, **options)
    long = np.tile(reference.ecg(), 1 if k == 7 else 40)
    np.testing.assert_array_equal(gpe.profile(long, k, span=k), gpe.pe_profile(long, k))
    spanned = gpe.rolling(long[:900], k, 40, span=k)
    np.testing.assert_allclose(spanned, gpe.rolling_pe(long[:900], k, 40), rtol=0, atol=1e-14)
