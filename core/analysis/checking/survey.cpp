#include "core/analysis/checking/survey.h"

#include <algorithm>

#include "core/analysis/checking/bugs.h"
#include "core/analysis/checking/limits.h"
#include "core/analysis/checking/moves.h"

namespace slamscope::checking {
namespace {

constexpr Window surveyed{4000, true};

/// Whether each row is further from predict's pose than rounding explains.
using Moved = Eigen::Array<bool, 1, Eigen::Dynamic>;

Moved moved_rows(Judge& judge, const Theory& blind) {
  return judge.judge(blind, surveyed).residuals.cwiseAbs().colwise().maxCoeff().array() >
         residual_bound(surveyed);
}

/// The filter without updates that gives the most rows.
Theory best_blind_theory(Judge& judge, const Theory& like) {
  const Subject& subject = judge.subject();
  Theory best = plain_theory(like, subject).with(Bug::sightings_skipped, SkippedForm::all);
  Eigen::Index most = 0;
  for (const Choice::Id id :
       {Choice::control, Choice::integration, Choice::pairing, Choice::control, Choice::split}) {
    for (const int value : values_of(id, best, subject)) {
      if (const Eigen::Index given = (!moved_rows(judge, best.with(id, value))).count(); given > most + 2) {
        most = given;
        best = best.with(id, value);
      }
    }
  }
  return best;
}

/// A row that is saved before its update shows the one of the frame before.
std::optional<double> nearest_range(const Theory& theory, const Subject& subject, std::size_t row) {
  const std::vector<double> ranges = limited_readings(0, theory, subject, row - 1, row + 1);
  return ranges.empty() ? std::nullopt : std::optional(ranges.front());
}

}  // namespace

std::optional<RangeLimit> survey_range_limit(Judge& judge, const Theory& like) {
  constexpr int fewest_rows = 12;  // on either side of the limit
  const Theory blind = best_blind_theory(judge, like);
  const Moved moved = moved_rows(judge, blind);
  RangeLimit limit;
  std::vector<double> unused;
  for (Eigen::Index row = 2; row < moved.size(); ++row) {
    const std::optional<double> range = nearest_range(blind, judge.subject(), row);
    if (!range && moved[row]) return std::nullopt;  // predict itself is wrong
    if (!range) continue;
    if (moved[row]) {
      limit.least = std::max(limit.least, *range);
      limit.updated_rows.push_back(row);
    } else {
      unused.push_back(*range);
    }
  }
  limit.most = 1.15 * limit.least;
  limit.likeliest = roundest_limit(0, limit.least, 1.05 * limit.least);
  const auto beyond =
      std::count_if(unused.begin(), unused.end(), [&](double range) { return range > limit.most; });
  const bool is_plain = beyond >= fewest_rows && std::ssize(limit.updated_rows) >= fewest_rows;
  return is_plain ? std::optional(limit) : std::nullopt;
}

}  // namespace slamscope::checking
