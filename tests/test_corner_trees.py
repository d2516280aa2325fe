"""Corner-tree counts against a direct count of occurrences."""

import hashlib

import numpy as np
import pytest
import reference

import gpe


def occurrences(tree, x):
    ranks, time = np.array(reference.pattern(list(x))), np.arange(len(x))
    ways = [np.ones(len(x), np.int64) for _ in range(len(tree) + 1)]
    for child, (parent, direction) in reversed(list(enumerate(tree, 1))):
        north = ranks > ranks[:, None] if direction[0] == "N" else ranks < ranks[:, None]
        east = time > time[:, None] if direction[1] == "E" else time < time[:, None]
        ways[parent] = ways[parent] * ((north & east) @ ways[child])
    return int(ways[0].sum())


@pytest.mark.parametrize("k", range(2, 8))
def test_counts_and_entropy_equal_a_direct_count(k):
    x = reference.ecg()[:40]
    expected = [occurrences(tree, x) for tree in gpe.corner_trees(k)]
    assert gpe.corner_tree_counts(x, k).tolist() == expected
    assert gpe.ctpe(x, k) == pytest.approx(reference.entropy(expected), abs=1e-12)
    assert gpe.ctpe(x, k, measure="missing", normalize=False) == expected.count(0)


def test_the_basis_never_changes():
    bases = [gpe.corner_trees(k) for k in range(2, 8)]
    assert [len(basis) for basis in bases] == [2, 6, 23, 100, 463, 2323]
    assert hashlib.sha256(repr(bases).encode()).hexdigest()[:16] == "24fbf052e94f27b1"
