#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/checking/check.h"
#include "core/io/estimates/estimate_table.h"

namespace slamscope::checking {

enum class Ruling {
  correct,
  mistaken,  ///< a bug is named or placed
  diverges,
  differs,  ///< from every filter that was tried, in no way that could be named or placed
  cannot_tell,
};

[[nodiscard]] std::string_view name_of(Ruling ruling);

/// A row of the estimate, beside the nearest correct filter's.
struct ComparedRow {
  std::size_t frame = 0;
  double time = 0;
  Pose theirs = Pose::Zero();  ///< in radians, whatever the file has
  Pose ours = Pose::Zero();

  /// NaN where either is no number [m].
  [[nodiscard]] double gap() const { return (theirs - ours).head<2>().norm(); }
};

/// All that a check finds. `explanation` is the sentences below, put together.
struct CheckReport : CheckResult {
  Ruling ruling = Ruling::cannot_tell;
  std::vector<std::string> mistakes;  ///< by name
  std::string place;                  ///< of a bug off the list, or else of the first named; may be empty
  std::optional<std::size_t> diverges_at;
  std::optional<double> largest_gap;  ///< [m]
  std::vector<ComparedRow> rows;
  std::optional<ComparedRow> first_difference;
  std::vector<std::string> choices;   ///< each completes "It …"
  std::vector<std::string> findings;  ///< sentences: the ruling and its reasons
  std::vector<std::string> notes;     ///< sentences: what was assumed, left out or cannot be known
};

/// Searches for the filter that gives this estimate. Throws an InputError if its rows do not fit the log.
[[nodiscard]] CheckReport check_filter(const Experiment& experiment, const EstimateTable& estimate,
                                       const Progress& progress = {});

}  // namespace slamscope::checking
