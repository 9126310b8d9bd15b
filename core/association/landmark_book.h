#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/filter/variant.h"

namespace slamscope {

/// What is on record about a landmark, beside its estimate.
struct LandmarkEntry {
  int id = no_id;
  int true_id = no_id;
  int row = no_row;                 ///< in the state; none for a landmark of a given map
  Vector3 given = Vector3::Zero();  ///< its value then
  int sightings = 0;
  bool confirmed = true;
  double last_time = 0;                        ///< of its latest sighting [s]
  double last_travel = 0;                      ///< the odometer then [m]
  std::optional<Segment> seen = std::nullopt;  ///< walls: the stretch seen so far
  std::optional<Segment> reach =
      std::nullopt;         ///< walls: the stretch that may be matched; none: all of the line
  bool from_prior = false;  ///< and not from a sighting
  std::optional<LandmarkKind> kind = std::nullopt;  ///< empty: any sensor may match it
  int stream = 0;                                   ///< that first saw it

  [[nodiscard]] bool is(LandmarkKind wanted) const { return kind.value_or(wanted) == wanted; }

  [[nodiscard]] Vector3 value(const State& state) const {
    return row == no_row ? given : state.map().mean(row);
  }
  [[nodiscard]] Match match(const Measurement& measured) const { return {measured, row, given}; }
};

/// The landmarks, in order of id.
class LandmarkBook {
 public:
  [[nodiscard]] const std::vector<LandmarkEntry>& entries() const { return entries_; }

  [[nodiscard]] const LandmarkEntry* find(int id) const {
    // Ids mostly count up from the first, which spares the search.
    const std::size_t guess = entries_.empty() ? 0 : static_cast<std::size_t>(id) - entries_.front().id;
    if (guess < entries_.size() && entries_[guess].id == id) return &entries_[guess];
    const auto found = position(id);
    return found != entries_.end() && found->id == id ? &*found : nullptr;
  }
  [[nodiscard]] LandmarkEntry* find(int id) {
    return const_cast<LandmarkEntry*>(std::as_const(*this).find(id));
  }

  LandmarkEntry& add(const LandmarkEntry& entry) { return *entries_.insert(position(entry.id), entry); }
  void remove(int id) { entries_.erase(position(id)); }

 private:
  [[nodiscard]] std::vector<LandmarkEntry>::const_iterator position(int id) const {
    return std::partition_point(entries_.begin(), entries_.end(),
                                [id](const LandmarkEntry& entry) { return entry.id < id; });
  }

  std::vector<LandmarkEntry> entries_;
};

}  // namespace slamscope
