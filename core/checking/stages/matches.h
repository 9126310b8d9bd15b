#pragma once

#include "core/checking/stages/landmark_slots.h"

// Which sightings and landmarks each update used. The check does not judge a filter's matches.
namespace slamscope::checking::stages {

struct Match {
  const Reading* reading = nullptr;
  int row = -1;                         ///< of its landmark in the state
  const TrueLandmark* known = nullptr;  ///< or on the given map
  int place = 0;                        ///< among the record's readings, in its H, K and innovation
  bool is_fresh = false;                ///< the landmark is placed by this sighting, within the update

  bool operator==(const Match&) const = default;
};
using Matches = std::vector<Match>;

struct MatchGuess {
  Matches matches;
  bool is_sure = false;  ///< the trace and the log leave no other way
};

class MatchFinder {
 public:
  MatchFinder(const Recording& recording, const LandmarkSlots& slots)
      : recording_(recording), slots_(slots) {}

  /// For each record; empty but for the updates.
  [[nodiscard]] std::vector<MatchGuess> first_guesses() const;
  /// What else an update may have used: one sighting, the nearest few, those within a gate, or all but one.
  [[nodiscard]] std::vector<Matches> alternatives(const Transition& transition, const Matches& guess) const;

 private:
  struct Ranked {
    Match match;
    double distance = 0;  ///< squared Mahalanobis
  };

  [[nodiscard]] MatchGuess guess(std::size_t record, const std::vector<const Reading*>& used,
                                 int updates_left) const;
  [[nodiscard]] std::optional<Match> by_id(std::size_t record, const Reading& reading) const;
  [[nodiscard]] Matches by_labels(std::size_t record, const std::vector<const Reading*>& used) const;
  /// Each reading with its nearest landmarks, the nearest first.
  [[nodiscard]] std::vector<Ranked> nearest(const Transition& transition, std::size_t per_reading) const;
  [[nodiscard]] double distance(const Transition& transition, const Match& match) const;
  /// Each reading with the landmark of its id, or else its nearest.
  [[nodiscard]] Matches likely_pairs(std::size_t record) const;
  [[nodiscard]] Matches for_rows(const Transition& transition, const std::vector<int>& rows,
                                 const std::vector<const Reading*>& used) const;
  [[nodiscard]] Match with_row(std::size_t record, const Reading& reading, int row) const;

  const Recording& recording_;
  const LandmarkSlots& slots_;
};

}  // namespace slamscope::checking::stages
