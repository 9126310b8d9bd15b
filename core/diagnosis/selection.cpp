#include "core/diagnosis/selection.h"

namespace slamscope::faults {

Selection::Selection(const Inquiry& inquiry, std::span<const Suspect> suspects, double dispersion)
    : suspects_(suspects), dispersion_(dispersion) {
  std::vector<double> ways_back;
  for (std::size_t i = 0; i < suspects.size(); ++i) {
    first_columns_.push_back(std::ssize(ways_back));
    for (const fit::Unknown& unknown : suspects[i].unknowns) {
      double way_back = unknown.coordinate(inquiry.stated) - unknown.coordinate(inquiry.now);
      if (parameter(unknown.name).unit == "rad") way_back = wrap(way_back);
      if (unknown.by_ratio) {
        constexpr double another_unit = 3;  // a factor of 20
        const bool flipped = inquiry.now.number(unknown.name) * inquiry.stated.number(unknown.name) < 0;
        certain_[i] = flipped || std::abs(way_back) > another_unit;
        if (std::abs(way_back) > another_unit) way_back = 0;
      }
      ways_back.push_back(way_back);
    }
  }
  const auto exclude = [&](std::string_view one, std::string_view other) {
    Accused pair;
    for (std::size_t i = 0; i < suspects.size(); ++i)
      pair[i] = suspects[i].cause == one || suspects[i].cause == other;
    if ((pair & certain_).none()) either_or_.push_back(pair);
  };
  // Together these only rename which way the robot faces, or how long a metre is.
  if (!inquiry.uses_compass()) exclude("sensor_yaw", "drift_angle");
  if (!inquiry.has_a_ruler()) exclude("range_scale", "distance_scale");
  if (inquiry.speed_is_steady) exclude("distance_scale", "speed_bias");
  if (inquiry.turn_is_steady) exclude("turn_scale", "turn_bias");
  for (const double way_back : inquiry.noise.way_back(inquiry.now)) ways_back.push_back(way_back);
  way_back_ = Eigen::VectorXd::Map(ways_back.data(), std::ssize(ways_back));
}

bool Selection::can_go_together(Accused accused) const {
  return std::ranges::none_of(either_or_, [&](Accused pair) { return (accused & pair).count() > 1; });
}

Eigen::VectorXd Selection::precisions(Accused accused, Accused unbounded) const {
  Eigen::VectorXd precisions = Eigen::VectorXd::Constant(way_back_.size(), fit::noise_prior / dispersion_);
  for (std::size_t i = 0; i < suspects_.size(); ++i) {
    const Suspect& suspect = suspects_[i];
    for (Eigen::Index j = first_columns_[i]; j < first_columns_[i] + std::ssize(suspect.unknowns); ++j) {
      const double size = std::max(suspect.typical, std::abs(way_back_[j]));
      const double sigma = unbounded[i] ? 100 * size
                           : accused[i] ? size
                                        : suspect.tolerance_of(j - first_columns_[i]);
      precisions[j] = 1 / (sigma * sigma);
    }
  }
  return precisions;
}

Selection::Solution Selection::solve(const fit::Quadratic& cost, Accused accused, Accused unbounded) const {
  const Eigen::VectorXd prior = precisions(accused, unbounded);
  const Eigen::MatrixXd curvature = cost.curvature / dispersion_ + Eigen::MatrixXd(prior.asDiagonal());
  Solution solution{fit::solve(curvature, prior.cwiseProduct(way_back_) - cost.slope / dispersion_)};
  solution.misfit =
      cost.at(solution.change) / dispersion_ + prior.dot((solution.change - way_back_).cwiseAbs2()) / 2;
  solution.score = solution.misfit + (fit::log_determinant(curvature) - prior.array().log().sum()) / 2;
  for (std::size_t i = 0; i < suspects_.size(); ++i) solution.score += accused[i] ? suspects_[i].surprise : 0;
  if (!can_go_together(accused)) solution.score = std::numeric_limits<double>::max();
  return solution;
}

Eigen::MatrixXd Selection::covariance(const fit::Quadratic& cost, Accused accused) const {
  const Eigen::MatrixXd curvature =
      cost.curvature / dispersion_ + Eigen::MatrixXd(precisions(accused, {}).asDiagonal());
  return fit::solve(curvature, Eigen::MatrixXd::Identity(curvature.rows(), curvature.cols()));
}

Accused Selection::best(const fit::Quadratic& cost, Accused start, Accused cleared, double leniency) const {
  const auto score = [&](Accused accused) {
    return solve(cost, accused).score - leniency * static_cast<double>(accused.count());
  };
  const auto descend = [&](Accused best) {
    double least = score(best);
    for (bool improved = true; improved;) {
      improved = false;
      const Accused from = best;
      for (std::size_t i = 0; i < suspects_.size(); ++i) {
        for (std::size_t k = i; k < suspects_.size(); ++k) {
          if (k != i && from[i] == from[k]) continue;
          const Accused other = from ^ Accused().set(i).set(k);
          if ((other & cleared).any() || (certain_ & ~other).any()) continue;
          if (const double other_score = score(other); other_score < least - 1e-9) {
            least = other_score;
            best = other;
            improved = true;
          }
        }
      }
    }
    return best;
  };
  // Two wrong causes can stand in for a right one, and hold each other there; so also start from none.
  const Accused carried_on = descend((start & ~cleared) | certain_);
  const Accused afresh = descend(certain_);
  return score(afresh) < score(carried_on) ? afresh : carried_on;
}

}  // namespace slamscope::faults
