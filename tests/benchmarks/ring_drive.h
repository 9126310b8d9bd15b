#pragma once

#include <functional>

#include <benchmark/benchmark.h>

#include "core/experiment/source.h"

namespace slamscope::bench {

/// A drive along a ring of landmarks. Its first `ring_build_up` frames map them all; every later frame has 8
/// sightings with ids: the nearest landmarks if `local`, else any.
[[nodiscard]] Experiment ring_drive(int landmarks, bool local, int steps);
inline constexpr int ring_build_up = 4;

/// The seconds of one bare symmetric rank-16 update of this map's covariance: OpenBLAS on one thread, or
/// Slamscope's own kernel, whichever is the faster.
[[nodiscard]] double bare_update_seconds(int landmarks);

/// Times `step` as the benchmark's iteration, and reports its ratio to the bare update as `x_bare`.
void time_against_bare_update(benchmark::State& state, const std::function<void()>& step);

}  // namespace slamscope::bench
