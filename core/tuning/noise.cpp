#include "core/tuning/noise.h"

#include <functional>
#include <limits>

#include "core/platform/parallel.h"
#include "core/tuning/likelihood.h"

namespace slamscope::fit {
namespace {

bool is_of_the_motion(const Unknown& unknown) { return parameter(unknown.name).role == Role::motion_noise; }

void move_within_bounds(const Unknown& unknown, Parameters& parameters, double change) {
  const Range bounds = parameter(unknown.name).fit;
  const double now = unknown.coordinate(parameters);
  if (!std::isfinite(now)) return;
  const double low = std::min(now, std::log(bounds.low));
  const double high = std::max(now, std::log(bounds.high));
  unknown.move(parameters, std::clamp(now + change, low, high) - now);
}

}  // namespace

Noise::Noise(const std::vector<std::string>& names, const Parameters& stated) : stated_(stated) {
  for (const std::string& name : names) unknowns_.push_back({.name = name, .by_ratio = true, .step = 1e-3});
  lift_from_zero(stated_);
}

Noise Noise::of_the_motion() const {
  Noise motion = *this;
  std::erase_if(motion.unknowns_, std::not_fn(is_of_the_motion));
  return motion;
}

Eigen::VectorXd Noise::way_back(const Parameters& parameters) const {
  Eigen::VectorXd changes(unknowns_.size());
  for (Eigen::Index i = 0; i < changes.size(); ++i) {
    const double change = unknowns_[i].coordinate(stated_) - unknowns_[i].coordinate(parameters);
    changes[i] = std::isfinite(change) ? change : 0;
  }
  return changes;
}

Assignments Noise::values_in(const Parameters& parameters) const {
  Assignments values;
  for (const Unknown& unknown : unknowns_) values[unknown.name] = parameters.text(unknown.name);
  return values;
}

void Noise::lift_from_zero(Parameters& parameters) const {
  for (const Unknown& unknown : unknowns_) {
    const Range bounds = parameter(unknown.name).fit;
    if (parameters.number(unknown.name) < bounds.low)
      parameters.set_number(unknown.name, std::sqrt(bounds.low * bounds.high) / 2);
  }
}

void Noise::scale(Parameters& parameters, double motion, double sensors) const {
  for (const Unknown& unknown : unknowns_) {
    const double factor = is_of_the_motion(unknown) ? motion : sensors;
    move_within_bounds(unknown, parameters, (parameter(unknown.name).is_variance ? 2 : 1) * std::log(factor));
  }
}

void Noise::take_step(Parameters& parameters, const Eigen::VectorXd& step) const {
  for (std::size_t i = 0; i < unknowns_.size(); ++i) {
    // Scoring is exact for a variance itself, which this turns into a step of the logarithm.
    const double power = parameter(unknowns_[i].name).is_variance ? 1 : 2;
    const double ratio = std::clamp(1 + power * step[static_cast<Eigen::Index>(i)], 0.1, 10.0);
    move_within_bounds(unknowns_[i], parameters, std::log(ratio) / power);
  }
}

double Noise::survey(const Trials& trials, Parameters& parameters) const {
  constexpr std::array<std::array<double, 2>, 8> levels = {
      {{1, 1}, {4, 1}, {1, 4}, {4, 4}, {16, 2}, {16, 16}, {0.25, 1}, {0.25, 0.25}}};
  constexpr double near_enough = 0.3;  // in the logarithm of the sigmas
  constexpr double nearly_all = 0.95;
  std::vector<Parameters> tried(levels.size(), parameters);
  std::vector<double> costs(levels.size(), std::numeric_limits<double>::infinity());
  bool fits_as_it_is = false;
  const auto try_level = [&](std::size_t i) {
    scale(tried[i], levels[i][0], levels[i][1]);
    const auto run = trials.run(tried[i]);
    if (!run) return;
    const Likelihood likelihood(*run);
    const double factor = likelihood.best_factor();
    // Levels in the same ratio are as likely as each other; of those, the one that needs least narrowing.
    costs[i] = likelihood.cost(factor) + 0.01 * std::max(0.0, -std::log(factor));
    // Narrowing is left to the fit: it could lose the robot here.
    if (factor > 1) scale(tried[i], factor, factor);
    if (i == 0)
      fits_as_it_is = std::abs(std::log(factor)) < near_enough && likelihood.share_used() > nearly_all;
  };
  const std::size_t first = is_crowded(trials.log()) ? 1 : 0;
  if (first > 0) try_level(0);
  if (!fits_as_it_is)
    parallel_for((unknowns_.empty() ? 1 : levels.size()) - first, 0, {},
                 [&](std::size_t i, const Progress& /*stop*/) { try_level(first + i); });
  const auto best = std::min_element(costs.begin(), costs.end());
  parameters = tried[best - costs.begin()];
  return *best;
}

double Noise::fit(const Trials& frozen, Parameters& parameters, int most_steps) const {
  const Parameters start = parameters;
  const auto size = std::ssize(unknowns_);
  for (int i = 0; i < most_steps && size > 0; ++i) {
    const Sensitivity here = sensitivity(frozen, parameters, unknowns_);
    if (here.trace.failed) break;
    const Quadratic cost = here.sum();
    const Eigen::VectorXd step = -solve(cost.curvature + noise_prior * Eigen::MatrixXd::Identity(size, size),
                                        cost.slope - noise_prior * way_back(parameters));
    take_step(parameters, step);
    const double gain = -cost.at(step);
    if (gain < std::max(0.5, 1e-3 * here.trace.count())) break;
  }
  double largest = 0;
  for (const Unknown& unknown : unknowns_)
    largest = std::fmax(largest, std::abs(unknown.coordinate(parameters) - unknown.coordinate(start)));
  return largest;
}

}  // namespace slamscope::fit
