#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

struct Run;

enum class BreakOn {
  frame,
  new_landmark,
  discard,
  wrong_match,
  loop_closure,
  landmark,
  nis,
  nees,
  error,
  outside_ellipse
};

/// A condition on a frame. The list lives in the parameter `debug.breakpoints`, which never changes a run.
struct Breakpoint {
  BreakOn condition = BreakOn::frame;
  double value = 0;  ///< the frame, the landmark's id or the threshold
  bool enabled = true;
  bool operator==(const Breakpoint&) const = default;
};

[[nodiscard]] bool takes_value(BreakOn condition);
[[nodiscard]] std::vector<Breakpoint> parse_breakpoints(std::string_view text);
[[nodiscard]] std::string format_breakpoints(const std::vector<Breakpoint>& breakpoints);
[[nodiscard]] std::string describe(const Breakpoint& breakpoint);

/// The first of a frame's sightings that makes the breakpoint hit there; empty for one that is not about a
/// sighting.
[[nodiscard]] std::optional<int> breakpoint_cause(const Run& run, const Breakpoint& breakpoint,
                                                  std::size_t frame);

/// The frames, in order, where any enabled breakpoint hits. NEES, error and the ellipse are states that last,
/// so they hit where they begin.
[[nodiscard]] std::vector<std::size_t> breakpoint_hits(const Run& run,
                                                       const std::vector<Breakpoint>& breakpoints);

}  // namespace slamscope
