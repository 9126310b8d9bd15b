#pragma once

#include "core/checking/replay.h"
#include "core/checking/subject.h"

// What the check asks of Slamscope's own filter.
namespace slamscope::checking {

/// Beyond this the replica's whole matrices are too slow.
inline constexpr std::size_t most_replica_landmarks = 200;

/// By the log's ids, or else by our association under this theory's noise.
[[nodiscard]] std::shared_ptr<const Labels> label_sightings(const Subject& subject, const Theory& theory,
                                                            const Progress& progress);

/// For a filter that the replica does not cover. It cannot restart. Returns the work, as Judge counts it.
double replay_own_filter(const Subject& subject, const Theory& theory, const Window& window,
                         const RowVisitor& visit);

}  // namespace slamscope::checking
