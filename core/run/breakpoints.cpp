#include "core/run/breakpoints.h"

#include <algorithm>
#include <array>

#include "core/filter/small_algebra.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/run/run.h"

namespace slamscope {
namespace {

struct Condition {
  BreakOn on;
  std::string_view word;
  std::string_view label;
  bool takes_value;
  bool lasts;  ///< a state, which hits where it begins
};

constexpr std::array<Condition, 10> conditions{{
    {BreakOn::frame, "frame", "At frame", true, false},
    {BreakOn::new_landmark, "new", "New landmark", false, false},
    {BreakOn::discard, "discard", "Discarded sighting", false, false},
    {BreakOn::wrong_match, "wrong", "Wrong match", false, false},
    {BreakOn::loop_closure, "loop", "Loop closure", false, false},
    {BreakOn::landmark, "landmark", "Sighting of landmark", true, false},
    {BreakOn::nis, "nis", "NIS above", true, false},
    {BreakOn::nees, "nees", "NEES above", true, true},
    {BreakOn::error, "error", "Position error above", true, true},
    {BreakOn::outside_ellipse, "outside", "Truth leaves the 3σ ellipse", false, true},
}};

const Condition& condition_of(BreakOn on) { return conditions[static_cast<std::size_t>(on)]; }

/// Empty where the frame cannot tell, as between two true poses.
std::optional<bool> holds(const Breakpoint& breakpoint, const Run& run, std::size_t frame) {
  const FrameRecord& record = run.frames[frame];
  const std::optional<Pose>& truth = run.log().frames[frame].truth;
  if (condition_of(breakpoint.condition).lasts && !truth) return std::nullopt;
  switch (breakpoint.condition) {
    case BreakOn::frame:
      return static_cast<double>(frame) == breakpoint.value;
    case BreakOn::new_landmark:
      return bool{record.events.new_landmark};
    case BreakOn::discard:
      return bool{record.events.discard};
    case BreakOn::wrong_match:
      return bool{record.events.wrong_match};
    case BreakOn::loop_closure:
      return bool{record.events.loop_closure};
    case BreakOn::landmark:
    case BreakOn::nis:
      return breakpoint_cause(run, breakpoint, frame).has_value();
    case BreakOn::nees:
      return record.nees > breakpoint.value;
    case BreakOn::error:
      return (record.pose - *truth).head<2>().norm() > breakpoint.value;
    case BreakOn::outside_ellipse: {
      const Whitening position(record.covariance, 2);
      return position.positive() &&
             position.squared_distance({record.pose.x() - truth->x(), record.pose.y() - truth->y(), 0}) > 9;
    }
  }
  return false;
}

}  // namespace

std::optional<int> breakpoint_cause(const Run& run, const Breakpoint& breakpoint, std::size_t frame) {
  const auto is_cause = [on = breakpoint.condition, value = breakpoint.value](const Decision& d) {
    return (on == BreakOn::new_landmark && d.outcome == Outcome::fresh) ||
           (on == BreakOn::discard && d.outcome == Outcome::discarded) ||
           (on == BreakOn::wrong_match && d.score == Score::wrong) ||
           (on == BreakOn::landmark && d.outcome != Outcome::discarded && d.landmark == value) ||
           (on == BreakOn::nis && d.outcome == Outcome::matched && d.nis > value);
  };
  const std::span<const Decision> decisions = run.decisions_at(frame);
  auto cause = std::ranges::find_if(decisions, is_cause);
  if (breakpoint.condition == BreakOn::loop_closure) {  // the landmark that was out of sight for longest
    const auto last_seen = [&](const Decision& d) {
      std::size_t i = run.frames[frame].first_decision;
      while (d.outcome == Outcome::matched && i > 0 && run.decisions[i - 1].landmark != d.landmark) --i;
      return i;
    };
    cause = std::ranges::min_element(decisions, {}, last_seen);
  }
  return cause == decisions.end() ? std::nullopt : std::optional(static_cast<int>(cause - decisions.begin()));
}

bool takes_value(BreakOn condition) { return condition_of(condition).takes_value; }

std::vector<Breakpoint> parse_breakpoints(std::string_view text) {
  std::vector<Breakpoint> breakpoints;
  for (const std::string_view entry : split(text, ";\n")) {
    auto words = split(entry, " \t");
    const bool enabled = words.front() != "off" || words.size() == 1;
    if (!enabled) words.erase(words.begin());
    const auto* const condition = std::find_if(conditions.begin(), conditions.end(),
                                               [&](const Condition& c) { return c.word == words[0]; });
    const std::optional<double> value = words.size() == 2 ? parse_number(words[1]) : std::nullopt;
    if (condition == conditions.end() || (condition->takes_value ? !value : words.size() > 1)) {
      throw InputError("debug.breakpoints: " + in_quotes(entry) +
                       " should be one of: frame N, new, discard, wrong, loop, landmark ID, nis X, nees X, "
                       "error X, outside");
    }
    breakpoints.push_back({condition->on, value.value_or(0), enabled});
  }
  return breakpoints;
}

std::string format_breakpoints(const std::vector<Breakpoint>& breakpoints) {
  std::vector<std::string> entries;
  for (const Breakpoint& breakpoint : breakpoints) {
    const Condition& condition = condition_of(breakpoint.condition);
    entries.push_back((breakpoint.enabled ? "" : "off ") + std::string(condition.word) +
                      (condition.takes_value ? " " + format_number(breakpoint.value) : ""));
  }
  return join(entries, "; ");
}

std::string describe(const Breakpoint& breakpoint) {
  const Condition& condition = condition_of(breakpoint.condition);
  return std::string(condition.label) + (condition.takes_value ? " " + format_number(breakpoint.value) : "") +
         (breakpoint.condition == BreakOn::error ? " m" : "");
}

std::vector<std::size_t> breakpoint_hits(const Run& run, const std::vector<Breakpoint>& breakpoints) {
  std::vector<std::size_t> hits;
  for (const Breakpoint& breakpoint : breakpoints) {
    bool held = false;
    for (std::size_t frame = 0; breakpoint.enabled && frame < run.frames.size(); ++frame) {
      const std::optional<bool> now = holds(breakpoint, run, frame);
      if (!now) continue;
      if (*now && !(held && condition_of(breakpoint.condition).lasts)) hits.push_back(frame);
      held = *now;
    }
  }
  std::sort(hits.begin(), hits.end());
  hits.erase(std::unique(hits.begin(), hits.end()), hits.end());
  return hits;
}

}  // namespace slamscope
