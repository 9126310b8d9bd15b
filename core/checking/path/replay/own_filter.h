#pragma once

#include "core/checking/path/problem.h"
#include "core/checking/path/replay/window.h"

// What the check asks of Slamscope's own filter.
namespace slamscope::checking {

/// Beyond this the replica's whole matrices are too slow.
inline constexpr std::size_t most_replica_landmarks = 200;

/// By the log's ids, or else by our association under this hypothesis's noise.
[[nodiscard]] std::shared_ptr<const Labels> label_sightings(const PathProblem& problem,
                                                            const FilterHypothesis& hypothesis,
                                                            const Progress& progress);

/// For a filter that the replica does not cover. It cannot restart. Returns the work, as ReplayScorer counts
/// it.
double replay_own_filter(const PathProblem& problem, const FilterHypothesis& hypothesis, const Window& window,
                         const RowVisitor& visit);

}  // namespace slamscope::checking
