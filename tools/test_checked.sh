#!/usr/bin/env bash
# Runs the Python tests on a build with overflow checks and assertions, and under AddressSanitizer
# if the C compiler has its library. `make test-checked` sets up what it needs. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

host=$(rustc --print host-tuple)
sanitizer=$(cc -print-file-name=libasan.so)
if [[ -f $sanitizer ]]; then
    # Sanitizers are unstable in Rust, and this variable lets a stable compiler use them.
    export RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Zsanitizer=address -Zexternal-clangrt"
else
    echo "AddressSanitizer is left out: the C compiler has no libasan.so."
    sanitizer=
fi

# With a target named, the build scripts are compiled without the sanitizer.
PYO3_BUILD_EXTENSION_MODULE=1 cargo build --release --locked --config tools/checked.toml \
    --package gpe-bindings --target "$host" --target-dir target/checked
package=target/checked/python
rm -rf $package
cp -r python $package
cp "target/checked/$host/release/lib_gpe.so" $package/gpe/_gpe.abi3.so

# Python never frees some of its memory, and the tests ask for more than there is on purpose.
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1
# The sanitizer's own memory would fail the tests that measure or cap that of the process.
wanted=${sanitizer:+not peak_is_near and not under_a_memory_cap}
# The sanitizer has to find the C++ library at once, or any exception of Matplotlib stops it.
LD_PRELOAD=${sanitizer:+$sanitizer:libstdc++.so.6} PYTHONPATH=$PWD/$package \
    .venv/bin/pytest -q tests -k "$wanted" "$@"
