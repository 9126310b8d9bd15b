#include "core/diagnosis/comparison/unnamed_rivals.h"

#include <algorithm>

#include "core/diagnosis/comparison/general_errors.h"

namespace slamscope::faults {
namespace {

using Columns = std::vector<Eigen::Index>;  ///< that move as one

/// Whether a general error is this term of a device under another name.
bool restates(int error, Term term, Device device, const Comparison& c) {
  const auto is = [&](Rate rate, Feature feature) {
    // A steady speed is as good as a constant.
    const bool is_steady =
        (feature == Feature::v && !c.drive.speed_varies) || (feature == Feature::w && !c.drive.turn_varies);
    return error == general_error(rate, is_steady ? Feature::one : feature);
  };
  const bool of_a_reading = error >= of_the_motion;
  const bool is_wheels = device == Device::wheels;
  switch (term) {
    case Term::scale:
      return (is(Rate::forward, Feature::v) && (is_wheels || c.map_scales.empty())) || of_a_reading;
    case Term::bias:
      return is_wheels ? is(Rate::forward, Feature::one) : of_a_reading;
    case Term::turn_scale:
      return is(Rate::turn, Feature::w) || of_a_reading;
    case Term::turn_bias:
      return is(Rate::turn, Feature::one);
    case Term::left_wheel:
    case Term::right_wheel:
    case Term::steering:
      return is(Rate::turn, Feature::v);
    case Term::yaw:
      return is(Rate::sideways, Feature::v) || (device == Device::compass && of_a_reading);
    case Term::ahead:
      return is(Rate::forward, Feature::w) || is(Rate::sideways, Feature::w) || of_a_reading;
    case Term::delay:
      return is(Rate::forward, Feature::dv) || is(Rate::turn, Feature::dw);
    case Term::clock_rate:
      return is(Rate::forward, Feature::t_dv) || is(Rate::turn, Feature::t_dw);
    default:
      return of_a_reading;
  }
}

/// Each general error of each source, and each of the motion for all sources at once. Those of the second
/// order only bend a scale, which is then still a scale.
std::vector<Columns> rivals_of(const Comparison& c, const Suspects& suspects, const Accused& accused,
                               Eigen::Index columns) {
  std::vector<Columns> rivals;
  for (int error = 0; error < general_errors; ++error) {
    bool is_new = error >= of_the_motion || error % motion_features < static_cast<int>(Feature::w_abs_w);
    for (std::size_t i = 0; i < accused.size(); ++i) {
      const Cause& cause = *suspects.all[i].cause;
      is_new = is_new && !(accused[i] && restates(error, cause.terms.front(), cause.device, c));
    }
    Columns shared;
    for (Eigen::Index column = suspects.columns() + error; column < columns && is_new;
         column += general_errors) {
      rivals.push_back({column});
      shared.push_back(column);
    }
    if (shared.size() > 1 && error < of_the_motion) rivals.push_back(shared);
  }
  return rivals;
}

/// A cost with some rivals at their best values, whatever the other unknowns are (the Schur complement).
struct ReducedCost {
  fit::Quadratic rest;
  double gained = 0;

  /// Keeps the first `size` unknowns.
  [[nodiscard]] ReducedCost beside(const Columns& rival, Eigen::Index size) const {
    constexpr double ridge = 1e-6;
    const double curvature = (1 + ridge) * rest.curvature(rival, rival).sum() + ridge;
    const double slope = rest.slope(rival).sum();
    const Eigen::VectorXd coupling = rest.curvature(Eigen::seqN(0, size), rival).rowwise().sum();
    return {{rest.slope.head(size) - coupling * slope / curvature,
             rest.curvature.topLeftCorner(size, size) - coupling * coupling.transpose() / curvature},
            gained + slope * slope / curvature / 2};
  }
};

}  // namespace

Rivals unnamed_rivals(const Comparison& c, const Suspects& suspects, const Accused& accused) {
  constexpr int most_rivals = 4;
  constexpr double plain = 4;  // in the logarithm of the odds, with any one part of the log left out
  const Linearization cost = linearize(c, suspects, true);
  const Eigen::Index named = suspects.columns();
  const Eigen::Index columns = cost.of_the_map.slope.size();
  std::vector<ReducedCost> costs = {{cost.sum()}};
  for (fit::Quadratic& rest : cost.jackknife_sums()) costs.push_back({std::move(rest)});
  const auto solution_of = [&](const ReducedCost& own) {
    Solution solution =
        solve(suspects, cost.values,
              {own.rest.slope.head(named), own.rest.curvature.topLeftCorner(named, named)}, accused);
    solution.score = solution.cost - own.gained;
    return solution;
  };
  const std::vector<Columns> rivals = rivals_of(c, suspects, accused, columns);
  const double without = solution_of(costs.front()).score;
  for (int round = 0; round < most_rivals; ++round) {
    std::vector<double> scores(costs.size());
    std::ranges::transform(costs, scores.begin(),
                           [&](const ReducedCost& own) { return solution_of(own).score; });
    const Columns* best = nullptr;
    double most = plain;
    for (const Columns& rival : rivals) {
      double least = std::numeric_limits<double>::infinity();
      for (std::size_t k = 0; k < costs.size() && least > most; ++k)
        least = std::min(least, scores[k] - solution_of(costs[k].beside(rival, named)).score);
      if (least > most) std::tie(most, best) = std::pair(least, &rival);
    }
    if (best == nullptr) break;
    for (ReducedCost& own : costs) own = own.beside(*best, columns);
  }
  const Solution with = solution_of(costs.front());
  return {with.values, without - with.score};
}

}  // namespace slamscope::faults
