#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/checking/check.h"
#include "core/checking/stage.h"

namespace slamscope::checking {

enum class Ruling {
  correct,
  mistaken,  ///< a bug is named or placed
  diverges,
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

enum class StageStatus { right, wrong, untested };

[[nodiscard]] std::string_view name_of(StageStatus status);

struct TracePlace {
  std::size_t step = 0;  ///< the count of predicts so far
  std::size_t frame = 0;
  std::size_t record = 0;
};

/// In the user's own units.
struct WrongEntry {
  std::string name;  ///< such as "P[x, θ]"
  double yours = 0;
  double right = 0;
};

/// What a trace shows of one stage.
struct StageReport {
  Stage stage = Stage::none;
  StageStatus status = StageStatus::untested;
  std::size_t tested = 0;  ///< records
  std::size_t wrong = 0;
  std::optional<TracePlace> first = std::nullopt;
  std::optional<WrongEntry> entry = std::nullopt;  ///< the worst one there
  std::string mistake = {};                        ///< its name, if it has one
  std::string slip = {};                           ///< a sentence; empty if no known slip repeats the fault
  std::optional<double> cost = std::nullopt;       ///< the most by which this stage alone moves the path [m]
  std::string text = {};                           ///< what was found, then what to do
  std::string details = {};                        ///< counts and costs; may be empty
};

/// All that a check finds. `explanation` is the sentences below, put together.
struct CheckReport : CheckResult {
  Ruling ruling = Ruling::cannot_tell;
  std::vector<std::string> mistakes;  ///< by name
  std::string place;                  ///< of a bug off the list, or else of the first named; may be empty
  std::vector<std::string> guesses;   ///< mistakes or stages that come near a path without repeating it
  std::optional<std::size_t> diverges_at;
  std::optional<double> largest_gap;  ///< [m]
  std::vector<ComparedRow> rows;
  std::optional<ComparedRow> first_difference;
  std::vector<std::string> choices;   ///< each completes "It …"
  std::vector<std::string> findings;  ///< sentences: the ruling and its reasons
  std::vector<std::string> notes;     ///< sentences: what was assumed, left out or cannot be known
  std::vector<StageReport> stages;    ///< all five for a trace, and none for a path
  std::string headline;               ///< of a trace: its first finding
  bool wants_a_trace = false;         ///< of a path that leaves the answer open

  /// A trace's findings are its headline, then one for each stage, which has that stage's details.
  [[nodiscard]] std::string details_of(std::size_t finding) const;
  /// Sets `agrees` and `explanation` from the rest.
  void conclude();
};

/// One line, for a class's table.
[[nodiscard]] std::string in_brief(const CheckReport& report);

/// What to add to a filter so that it records a trace.
inline constexpr std::string_view recording_lines =
    "from slamscope_trace import Trace\n"
    "trace = Trace(\"mine.trace\")\n"
    "trace.start(x, P)\n"
    "trace.predicted(x, P)\n"
    "trace.updated(x, P, landmarks=[7])\n"
    "trace.added(x, P, landmarks=[9])";

/// "a, b and c"
[[nodiscard]] std::string in_a_list(const std::vector<std::string>& items);

}  // namespace slamscope::checking
