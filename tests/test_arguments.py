"""Bad arguments and absurd sizes get a clear error, from NumPy and from Polars."""

import numpy as np
import polars as pl
import pytest
import reference

import gpe

X = np.arange(20.0)
BAD = [
    ({"k": 1}, ValueError, "k must be from 2 to 7, got 1"),
    ({"k": 100}, ValueError, "k must be from 2 to 7, got 100"),
    ({"k": 3.0}, TypeError, "k must be an integer, got 3.0"),
    ({"k": True}, TypeError, "k must be an integer, got True"),
    ({"window": 2}, ValueError, r"window must be at least 3 \(for k=3\), got 2"),
    ({"window": "5"}, TypeError, "window must be an integer, got '5'"),
    ({"window": 2**62}, ValueError, "window must be from 3 to"),
    ({"stride": 0}, ValueError, "stride must be at least 1, got 0"),
    ({"min_samples": -1}, ValueError, "min_samples must be from 0 to 5"),
    ({"min_samples": 6}, ValueError, "min_samples must be from 0 to 5"),
    ({"span": 2}, ValueError, "span must be at least 3"),
    ({"span": 4, "method": "trees"}, ValueError, "cannot count with span=4"),
    ({"method": "fast"}, ValueError, "method must be one of 'auto'.*got 'fast'"),
    ({"measure": "gini"}, ValueError, "measure must be one of 'shannon'"),
    ({"measure": "renyi"}, ValueError, "needs its order q"),
    ({"measure": "renyi", "q": -1}, ValueError, "q must be 0 or more"),
    ({"measure": "tsallis", "q": np.nan}, ValueError, "q must be 0 or more"),
    ({"q": 2}, ValueError, "q=2 needs measure='renyi'"),
    ({"k": 2, "measure": "conditional"}, ValueError, "k must be at least 3"),
    ({"base": 1}, ValueError, "base must be finite and above 1"),
    ({"normalize": "no"}, TypeError, "normalize must be True or False"),
    ({"ties": "first"}, ValueError, "ties must be one of"),
    ({"ties": "random", "seed": -1}, ValueError, "seed must be from 0"),
    ({"normalise": False}, TypeError, "unexpected keyword argument 'normalise'"),
]


@pytest.mark.parametrize(("arguments", "error", "message"), BAD)
def test_both_front_ends_refuse_a_bad_argument_at_once(arguments, error, message):
    arguments = {"k": 3, "window": 5} | arguments
    with pytest.raises(error, match=message):
        gpe.rolling(X, **arguments)
    with pytest.raises(error, match=message):
        pl.col("x").gpe.rolling(**arguments)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gpe.entropy([1, 2], 3), ValueError, "x has 2 points, but k=3 needs at least 3"),
        (lambda: gpe.entropy(5.0, 3), TypeError, "a single value"),
        (lambda: gpe.rolling([[1, 2, 3], [1]], 2, 2), ValueError, "series of one length"),
        (lambda: gpe.entropy(X, 3, axis=1), ValueError, "axis must be from -1 to 0"),
        (lambda: gpe.entropy(X, 3, nan_policy="skip"), ValueError, "nan_policy must be one of"),
        (lambda: gpe.entropy(pl.col("x"), 3), TypeError, "use the expression"),
        (lambda: gpe.rolling(X, 3, 21), ValueError, "at most the 20 points of x, or pass pad=True"),
        (lambda: gpe.profile(X, 3, measure="renyi"), TypeError, "unexpected keyword"),
        (lambda: gpe.pe(X, 17), ValueError, "k must be from 2 to 16"),
        (lambda: gpe.pe(X, 3, 0), ValueError, "delay must be at least 1"),
        (lambda: gpe.pe(X, 3, []), ValueError, "delay must hold at least one"),
        (lambda: gpe.pe(X, 3, [1.5]), TypeError, "delay must be an integer"),
        (lambda: gpe.pe(X, 3, "any"), ValueError, "'all'"),
        (lambda: gpe.pe(X, 3, range(1, 10**12)), ValueError, "delay may hold at most"),
        (lambda: gpe.rolling_pe(X, 3, 6, 3), ValueError, r"at least 7 \(for k=3 with delay=3\)"),
        (lambda: gpe.pe_profile(X, 11), ValueError, "k must be from 2 to 10"),
        (lambda: gpe.ctpe(X, 3, measure="conditional"), ValueError, "needs patterns"),
        (lambda: gpe.multiscale(X, 3, 4), TypeError, "scales must be a sequence"),
        (lambda: gpe.config(threads=0), ValueError, "threads must be at least 1"),
        (lambda: gpe.config(max_hours=np.nan), ValueError, "max_hours must be above 0"),
    ],
)
def test_other_bad_calls(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_numpy_scalars_serve_as_arguments():
    arguments = {
        "k": np.int8(3),
        "window": np.uint64(5),
        "normalize": np.False_,
        "base": np.float32(4),
    }
    expected = gpe.rolling(X % 3, 3, 5, normalize=False, base=4).tolist()
    assert gpe.rolling(X % 3, **arguments).tolist() == expected
    assert (
        pl.select(pl.lit(pl.Series(X % 3)).gpe.rolling(**arguments)).to_series()[4:].to_list()
        == expected
    )


def test_min_samples_below_k_acts_as_k():
    for function in (gpe.rolling, gpe.rolling_pe, gpe.rolling_ctpe):
        expected = function(X % 3, 3, 5, pad=True, min_samples=3)
        for least in (0, 1):
            got = function(X % 3, 3, 5, pad=True, min_samples=least)
            reference.assert_same_bits(got, expected)


def test_a_generator_serves_as_a_seed():
    flat, random = np.zeros(60), {"ties": "random"}
    calls = [
        lambda seed: gpe.entropy(flat, 4, seed=seed, **random),
        lambda seed: gpe.Stream(4, 30, seed=seed, **random).update(flat)[-1],
        lambda seed: pl.select(pl.zeros(60).gpe.entropy(4, seed=seed, **random)).item(),
        lambda seed: gpe.randomness_test(X, 3, n_resamples=5, seed=seed).null_distribution.sum(),
        lambda seed: gpe.null_threshold(4, 30, n_resamples=99, seed=seed),
        lambda seed: gpe.scan_windows(X, 3, [9], seed=seed).noise[0],
    ]
    for call in calls:
        generator = np.random.default_rng(0)
        assert call(generator) == call(np.random.default_rng(0)) != call(generator)


def test_a_refusal_names_the_estimate_the_choices_and_the_way_out():
    x = np.zeros(10**6)
    with pytest.raises(
        gpe.LimitError, match=r"hours.*`window`.*`stride`.*`span`.*`k`.*gpe\.config\(max_hours"
    ):
        gpe.entropy(x, 6)
    with gpe.config(max_hours=np.inf), pytest.raises(gpe.LimitError, match="128 bits"):
        gpe.profile(x.repeat(2), 7)


def test_config_applies_to_both_front_ends_and_is_restored():
    frame, before = pl.DataFrame({"x": np.zeros(10_000)}), repr(gpe.config())
    with gpe.config(max_hours=1e-12):
        with pytest.raises(gpe.LimitError):
            gpe.rolling(frame["x"], 4, 30)
        with pytest.raises(pl.exceptions.ComputeError, match=r"gpe\.LimitError.*max_hours"):
            frame.select(pl.col("x").gpe.rolling(4, 30))
    assert repr(gpe.config()) == before


def test_environment_variables_cap_the_settings():
    code = "import gpe; c = gpe.config(threads=2); print(c.threads, c.simd)"
    assert reference.run_python(code, GPE_NUM_THREADS="1", GPE_SIMD="scalar").split() in (
        ["1", "scalar"],
        ["1", "neon"],
    )
    code = "import gpe, pytest; print(pytest.raises(ValueError, gpe.entropy, [1, 2], 2).value)"
    assert "GPE_SIMD must be" in reference.run_python(code, GPE_SIMD="mmx")
    assert "GPE_NUM_THREADS must be" in reference.run_python(code, GPE_NUM_THREADS="-1")


@reference.on_linux
def test_absurd_sizes_are_refused_under_a_memory_cap():
    code = """
        import resource
        resource.setrlimit(resource.RLIMIT_DATA, (2 * 10**9, 2 * 10**9))
        import gpe, numpy as np, polars as pl, pytest

        huge, long = np.broadcast_to(1.0, 10**14), np.zeros(25_000_000, np.int8)
        calls = [lambda: gpe.rolling_profile(long, 7, 8), lambda: gpe.Stream(3, 9).update(huge)]
        calls += [lambda: gpe.entropy(np.broadcast_to(1.0, 400_000_000), 2)]
        converted = (np.broadcast_to(np.longdouble(1), 10**12), range(10**12))
        for x in (huge, huge.reshape(10**12, 100), *converted):
            for f in (gpe.entropy, gpe.profile, gpe.profiles, gpe.pe, gpe.pe_profile, gpe.ctpe):
                calls += [lambda f=f, x=x: f(x, 2)]
            for f in (gpe.rolling, gpe.rolling_profile, gpe.rolling_pe, gpe.rolling_ctpe):
                calls += [lambda f=f, x=x: f(x, 2, 30)]
            calls += [lambda x=x: gpe.entropy(x, 2, span=2), lambda x=x: gpe.multiscale(x, 2, [40])]
        for call in calls:
            pytest.raises(gpe.LimitError, call)
        x = pl.col("x").gpe
        for expr in (x.rolling_profile(7, 8), x.entropy(6), x.rolling(7, 10**6), x.pe(3, "all")):
            with pytest.raises(pl.exceptions.ComputeError, match="LimitError"):
                pl.DataFrame({"x": long}).select(expr)
        """
    reference.run_python(code)


@pytest.mark.parametrize("function", [gpe.entropy, gpe.pe])
def test_a_repeated_call_is_checked_like_the_first(function):
    x = np.random.default_rng(0).integers(3, size=40).astype(float)
    assert function(x, 2) == function(x, 2) == function(x.tolist(), 2) != function(x, 3)
    assert function(x, 2, normalize=True) == function(x, 2)
    with pytest.raises(TypeError, match="k must be an integer"):
        function(x, 2.0)
    with pytest.raises(TypeError, match="normalize must be True or False"):
        function(x, 2, normalize=1)
    with pytest.raises(ValueError, match="x has 1 points"):
        function(x[:1], 2)
    with pytest.raises(ValueError, match="missing value at position 40"):
        function(np.r_[x, np.nan], 2, nan_policy="raise")
    assert len({function(x, 3, ties="random") for _ in range(10)}) > 1
