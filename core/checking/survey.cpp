#include "core/checking/survey.h"

#include <algorithm>
#include <limits>

#include "core/checking/bugs.h"
#include "core/checking/limits.h"
#include "core/checking/moves.h"

namespace slamscope::checking {
namespace {

constexpr Window surveyed{4000, true};
constexpr double nothing_seen = std::numeric_limits<double>::infinity();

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
double nearest_range(const Theory& theory, const Subject& subject, std::size_t row) {
  const std::vector<double> ranges = limited_readings(0, theory, subject, row - 1, row + 1);
  return ranges.empty() ? nothing_seen : ranges.front();
}

}  // namespace

std::optional<RangeLimit> survey_range_limit(Judge& judge, const Theory& like) {
  constexpr int fewest_rows = 12;  // on either side of the limit
  const Theory blind = best_blind_theory(judge, like);
  const Moved moved = moved_rows(judge, blind);
  RangeLimit limit;
  std::vector<double> unused;  // the nearest range of each row without an update
  for (Eigen::Index row = 2; row < moved.size(); ++row) {
    const double range = nearest_range(blind, judge.subject(), row);
    if (!moved[row]) {
      unused.push_back(range);
      continue;
    }
    limit.least = std::max(limit.least, range);
    limit.updated_rows.push_back(row);
  }
  const auto has_rows_between = [&](double low, double high) {
    return std::count_if(unused.begin(), unused.end(), [&](double r) { return r > low && r <= high; }) >=
           fewest_rows;
  };
  // A wrong predict moves rows however far their sightings are.
  if (std::ssize(limit.updated_rows) < fewest_rows || !has_rows_between(limit.least, nothing_seen))
    return std::nullopt;
  const bool is_limited = has_rows_between(limit.least, std::numeric_limits<double>::max());
  limit.likeliest = is_limited ? roundest_limit(0, limit.least, 1.05 * limit.least) : nothing_seen;
  limit.most = has_rows_between(1.15 * limit.least, std::numeric_limits<double>::max()) ? 1.15 * limit.least
                                                                                        : nothing_seen;
  return limit;
}

}  // namespace slamscope::checking
