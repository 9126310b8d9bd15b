#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/metrics/verdict.h"

namespace slamscope {

/// From the worst to the least.
enum class EventKind {
  stopped,
  lost,
  tear,
  parting,
  wrong_match,
  leaves_reference,
  unlikely_sighting,
  rejections,
  loop_closure
};

/// A moment at which a run went wrong, or may have.
struct RunEvent {
  EventKind kind = EventKind::stopped;
  std::size_t frame = 0;  ///< at which it begins
  double size = 0;        ///< to rank those of one kind
  std::string title;
  std::string text;  ///< one sentence, and what to look at
  std::optional<int> sighting = std::nullopt;
};

/// Worst first, and only the largest few of each kind.
[[nodiscard]] std::vector<RunEvent> find_events(const Run& run, const Diagnosis& verdict);

/// The stretches in which the robot drives through its own map and recognizes next to none of it.
[[nodiscard]] std::vector<RunEvent> find_tears(const Run& run);

}  // namespace slamscope
