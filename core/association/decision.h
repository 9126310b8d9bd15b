#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "core/log/log.h"

namespace slamscope {

enum class Outcome : std::uint8_t {
  matched,
  fresh,  ///< starts a landmark, or feeds one that is not placed yet
  discarded,
};

enum class Reason : std::uint8_t {
  known_id,
  inside_gate,
  first_sighting,
  outside_all_gates,
  not_placed_yet,
  placed,
  between_gates,
  outside_gate,
  landmark_taken,
  jointly_incompatible,
  not_on_map,
  missing_id,
  undefined_reading,
  overridden,
  beyond_extent,
  ambiguous,
  downweighted,
  outlier,
  placed_again,
  filter_is_lost,
  // Of scan matches.
  tracked,
  odometry_reversed,
  odometry_overruled,
  loop_match,
  new_view,
  little_overlap,
  contradicted,
  unconfirmed,
  recorded,  ///< of a user's own filter
};

/// How a decision compares with the true ids.
enum class Score : std::uint8_t { unscored, right, wrong, duplicate };

/// What became of one sighting.
struct Decision {
  Outcome outcome = Outcome::discarded;
  Reason reason = Reason::missing_id;
  Score score = Score::unscored;
  int landmark = no_id;  ///< the id, in the filter's map, of the landmark matched or made
  /// The normalized innovation squared and log det S: of a match, or of a discard against its nearest
  /// landmark, if any.
  double nis = std::numeric_limits<double>::quiet_NaN();
  double log_determinant = 0;
  Eigen::Vector3f whitened = Eigen::Vector3f::Zero();  ///< of a match: L⁻¹ν, where S = L Lᵀ
  float weight = 1;                                    ///< of a match: its R is divided by this
  int stream = 0;                                      ///< of the sighting
};

[[nodiscard]] std::string_view describe(Outcome outcome);
[[nodiscard]] std::string_view describe(Reason reason);
[[nodiscard]] std::string_view describe(Score score);

}  // namespace slamscope
