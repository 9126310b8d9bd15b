#include "core/diagnosis/comparison/joint_fit.h"

#include <algorithm>
#include <numeric>

#include <Eigen/Dense>

#include "core/diagnosis/comparison/general_errors.h"
#include "core/diagnosis/comparison/odometry_noise.h"
#include "core/math/statistics.h"

namespace slamscope::faults {
namespace {

constexpr double cauchy_scale = 2.5;      // [σ]
constexpr double noise_taken_off = 0.85;  // of the curvature: its size is only roughly known

fit::Quadratic no_cost(Eigen::Index columns) {
  return {Eigen::VectorXd::Zero(columns), Eigen::MatrixXd::Zero(columns, columns)};
}

/// The errors of angles, in σ, where they are the noise of the wheels alone: scans, motion capture and a gyro
/// are far better.
Eigen::VectorXd wheel_noise_in(const MotionSource& source, const Rows& rows) {
  constexpr double clip = 3;  // [σ]
  const bool is_exact = source.reads == Reads::poses || source.device == Device::gyro;
  Eigen::VectorXd errors = Eigen::VectorXd::Zero(rows.size());
  for (Eigen::Index k = 0; k < rows.size() && is_exact; ++k) {
    if (rows.quantity[k] == Quantity::angle)
      errors[k] = std::clamp(rows.error[k] / rows.sigma[k], -clip, clip);
  }
  return errors;
}

/// A larger turn scale shrinks the wheels' noise with their turn, which on a long straight would pass for a
/// better fit. So that noise is counted as the wheels read it: this is how its logarithm then grows with an
/// unknown.
double growth_of_wheel_noise(const Suspect& suspect) {
  if (suspect.is_a_wheel()) return 0.5;
  return suspect.cause->terms.front() != Term::turn_scale ? 0 : suspect.source == 0 ? 1 : -1;
}

/// The slopes of each source's errors by each unknown, in σ.
std::vector<Eigen::MatrixXd> slopes_of(const Comparison& c, const Suspects& suspects,
                                       const Eigen::VectorXd& values, const DeadReckoning& path,
                                       const std::vector<Rows>& rows, bool with_growth) {
  std::vector<Eigen::MatrixXd> slopes;
  slopes.reserve(rows.size());
  for (const Rows& own : rows) slopes.emplace_back(Eigen::MatrixXd::Zero(own.size(), suspects.columns()));
  std::vector<Eigen::VectorXd> of_the_wheels;
  of_the_wheels.reserve(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    of_the_wheels.push_back(wheel_noise_in(c.sources.all[i], rows[i]));
  for (const Suspect& suspect : suspects.all) {
    const Term term = suspect.cause->terms.front();
    const bool is_clock = term == Term::delay || term == Term::clock_rate;
    // Over less than a period, a clock's slope would be that of one reading's noise.
    const double step = is_clock ? 4 * suspect.tolerance : 1e-5;
    for (Eigen::Index column = suspect.column; column < suspect.column + suspect.size(); ++column) {
      const Eigen::VectorXd change = step * Eigen::VectorXd::Unit(values.size(), column);
      const Calibration ahead = suspects.with_values(c.now, values + change);
      const Calibration behind = suspects.with_values(c.now, values - change);
      const std::optional<DeadReckoning> other =
          suspect.source == 0 ? std::optional(DeadReckoning(c.sources.odometry, ahead[0])) : std::nullopt;
      for (std::size_t i = 1; i < rows.size(); ++i) {
        const bool reads_fixes =
            c.sources.all[i].device == Device::compass && suspect.cause->device == Device::gps;
        if (!c.uses(i) || (suspect.source != 0 && suspect.source != i && !reads_fixes)) continue;
        const Eigen::ArrayXd difference =
            (errors_of({c.sources, ahead, other ? *other : path}, i, c.windows[i]) -
             (is_clock ? errors_of({c.sources, behind, path}, i, c.windows[i]) : rows[i].error)) /
            rows[i].sigma;
        // A leap is an angle that wraps, or a landmark that is placed elsewhere.
        slopes[i].col(column) =
            (difference.abs() < (is_clock ? 60 : 1)).select(difference / (is_clock ? 2 * step : step), 0);
        if (with_growth) slopes[i].col(column) += growth_of_wheel_noise(suspect) * of_the_wheels[i];
      }
    }
  }
  return slopes;
}

/// How many rows tell as much as one independent row would: windows overlap, and real errors last. It is the
/// scatter of the cost's slope from one run of `together` stretches to the next, over what independent rows
/// would give.
double dispersion_of(const std::vector<fit::Quadratic>& stretches, std::size_t together) {
  fit::Quadratic total = no_cost(stretches.front().slope.size());
  for (const fit::Quadratic& stretch : stretches) total += stretch;
  Moments ratios;
  for (Eigen::Index j = 0; j < total.slope.size(); ++j) {
    const double information = total.curvature(j, j);
    if (!(information > 0)) continue;
    double scatter = 0;
    for (std::size_t first = 0; first < stretch_count; ++first) {
      double slope = 0;
      for (std::size_t k = first; k < first + together; ++k) {
        const fit::Quadratic& stretch = stretches[k % stretch_count];
        slope += stretch.slope[j] - total.slope[j] * stretch.curvature(j, j) / information;
      }
      scatter += slope * slope;
    }
    ratios.add(scatter / information * stretch_count /
               static_cast<double>(together * (stretch_count - together)));
  }
  // The weights overstate the curvature of a robust cost by about this much.
  constexpr double least = 1.3;
  return least * std::max(1.0, ratios.mean().value_or(1));
}

/// What noise that is added to the odometry adds to a source's errors and their slopes, in σ.
struct AddedNoise {
  Eigen::VectorXd errors;
  Eigen::MatrixXd slopes;
};

/// By stretch, and less what the odometry's noise alone would give.
std::vector<fit::Quadratic> cost_of_source(const Comparison& c, std::size_t source, const Rows& rows,
                                           const Eigen::MatrixXd& slopes, const AddedNoise& noise,
                                           const Stretches& cut) {
  std::vector cost(stretch_count, no_cost(slopes.cols()));
  const MotionSource& own = c.sources.all[source];
  const std::vector<Window>& windows = c.windows[source];
  std::array<std::array<std::vector<Eigen::Index>, stretch_count>, quantities> members;
  for (Eigen::Index i = 0; i < rows.size(); ++i)
    members[static_cast<int>(rows.quantity[i])]
           [cut.of(c.sources.instant(own.begin(windows[rows.window[i]]), c.now[source]))]
               .push_back(i);
  const auto together = static_cast<std::size_t>(
      std::clamp(std::ceil(2 * stretch_count / c.windows_end_to_end(source)), 1.0, 4.0));
  const Eigen::ArrayXd whitened = rows.error / rows.sigma;
  const Eigen::ArrayXd root_weights = (1 + (whitened / cauchy_scale).square()).rsqrt();
  for (const auto& of_quantity : members) {
    std::vector<fit::Quadratic> stretches;
    for (const std::vector<Eigen::Index>& indices : of_quantity) {
      const Eigen::MatrixXd J = root_weights(indices).matrix().asDiagonal() * slopes(indices, Eigen::all);
      stretches.push_back(
          {J.transpose() * (root_weights(indices) * whitened(indices)).matrix(), J.transpose() * J});
    }
    const double dispersion = dispersion_of(stretches, together);
    for (std::size_t k = 0; k < stretch_count; ++k) {
      if (const Eigen::Index named = noise.slopes.cols(); named > 0) {
        const std::vector<Eigen::Index>& indices = of_quantity[k];
        const Eigen::MatrixXd J =
            root_weights(indices).matrix().asDiagonal() * noise.slopes(indices, Eigen::all);
        stretches[k].slope.head(named) -=
            J.transpose() * root_weights(indices).matrix().cwiseProduct(noise.errors(indices));
        stretches[k].curvature.topLeftCorner(named, named) -= noise_taken_off * J.transpose() * J;
      }
      cost[k] += {stretches[k].slope / dispersion, stretches[k].curvature / dispersion};
    }
  }
  return cost;
}

fit::Quadratic cost_of_the_map(const Comparison& c, const Suspects& suspects, Eigen::Index columns) {
  fit::Quadratic cost = no_cost(columns);
  for (const MapScale& map : c.map_scales) {
    Eigen::VectorXd J = Eigen::VectorXd::Zero(columns);
    for (const Suspect& suspect : suspects.all) {
      const Term term = suspect.cause->terms.front();
      if (suspect.source == map.source)
        J[suspect.column] = (term == Term::scale ? 1 : term == Term::bias ? 1 / map.range : 0) / map.sigma;
    }
    const DeviceCalibration& device = c.now[map.source];
    cost += {J * (std::log(device[Term::scale]) + device[Term::bias] / map.range - map.value) / map.sigma,
             J * J.transpose()};
  }
  return cost;
}

bool is_much_worse(const Comparison& c, const Calibration& other) {
  constexpr double much = 1.5;  // holding a term to its tolerance may cost a little
  const DeadReckoning path(c.sources.odometry, other[0]);
  Point costs = Point::Zero();
  for (std::size_t i = 1; i < other.size(); ++i) {
    if (!c.uses(i)) continue;
    const Rows rows = c.rows_of(i, c.windows[i]);
    const Eigen::ArrayXd errors = errors_of({c.sources, other, path}, i, c.windows[i]);
    costs += Point((rows.error / rows.sigma).unaryExpr(&robust_cost).sum(),
                   (errors / rows.sigma).unaryExpr(&robust_cost).sum());
  }
  return costs[1] > much * costs[0] + 1;
}

}  // namespace

double robust_cost(double sigmas) {
  return cauchy_scale * cauchy_scale / 2 * std::log1p(std::pow(sigmas / cauchy_scale, 2));
}

Stretches::Stretches(const Comparison& c) {
  constexpr double worth_of_rest = 0.05;
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  Range span{c.sources.odometry.readings.back().end, c.sources.odometry.readings.front().begin};
  for (std::size_t i = 1; i < c.now.size(); ++i) {
    if (!c.uses(i)) continue;
    span.low = std::min(span.low, c.sources.instant(c.sources.all[i].begin(c.windows[i].front()), c.now[i]));
    span.high = std::max(span.high, c.sources.instant(c.sources.all[i].begin(c.windows[i].back()), c.now[i]));
  }
  constexpr int slices = 40 * stretch_count;
  const double slice = (span.high - span.low) / slices;
  std::vector<double> motion = {0};
  for (int k = 0; k < slices; ++k)
    motion.push_back(motion.back() +
                     (c.moves_in(path, {span.low + k * slice, span.low + k * slice + std::max(slice, 1.0)})
                          ? 1
                          : worth_of_rest));
  for (std::size_t k = 1; k < stretch_count; ++k) {
    const auto reached =
        std::ranges::lower_bound(motion, motion.back() * static_cast<double>(k) / stretch_count);
    ends_.push_back(span.low + slice * static_cast<double>(reached - motion.begin()));
  }
}

std::size_t Stretches::of(double time) const { return std::ranges::upper_bound(ends_, time) - ends_.begin(); }

std::vector<fit::Quadratic> Linearization::jackknife_sums() const {
  constexpr std::size_t parts = 8;
  std::vector<fit::Quadratic> sums;
  sums.reserve(parts);
  for (std::size_t part = 0; part < parts; ++part)
    sums.push_back(sum([&](std::size_t stretch) { return stretch * parts / stretch_count != part; }));
  return sums;
}

fit::Quadratic Linearization::sum(const std::function<bool(std::size_t)>& takes) const {
  fit::Quadratic total = of_the_map;
  for (std::size_t k = 0; k < stretches.size(); ++k) {
    if (!takes || takes(k)) total += stretches[k];
  }
  // With the noise taken off, a direction that the drive did not excite may bend the wrong way. It has no
  // cost.
  const Eigen::VectorXd scales = total.curvature.diagonal().cwiseAbs().cwiseMax(1e-12).cwiseSqrt();
  const Eigen::MatrixXd scaled =
      scales.cwiseInverse().asDiagonal() * total.curvature * scales.cwiseInverse().asDiagonal();
  if (scaled.size() == 0 ||
      (scaled + 1e-9 * Eigen::MatrixXd::Identity(scaled.rows(), scaled.cols())).llt().info() ==
          Eigen::Success)
    return total;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> eigen(scaled);
  const Eigen::MatrixXd axes = scales.asDiagonal() * eigen.eigenvectors();
  const Eigen::VectorXd slopes = eigen.eigenvectors().transpose() * total.slope.cwiseQuotient(scales);
  return {axes * (eigen.eigenvalues().array() > 0).select(slopes, 0),
          axes * eigen.eigenvalues().cwiseMax(0).asDiagonal() * axes.transpose()};
}

Linearization linearize(const Comparison& c, const Suspects& suspects, bool general) {
  const Eigen::Index named = suspects.columns();
  const Eigen::Index columns =
      named + (general ? general_errors *
                             std::ranges::count_if(c.windows, [](const auto& own) { return !own.empty(); })
                       : 0);
  Linearization cost{suspects.values_in(c.now), std::vector(stretch_count, no_cost(columns)),
                     cost_of_the_map(c, suspects, columns)};
  const DeadReckoning path(c.sources.odometry, c.now[0]);
  std::vector<Rows> rows;
  rows.reserve(c.now.size());
  for (std::size_t i = 0; i < c.now.size(); ++i)
    rows.push_back(c.rows_of({c.sources, c.now, path}, i, c.windows[i]));
  const std::optional<Comparison> noisier = with_noise_doubled(c, rows);
  std::vector<Eigen::MatrixXd> slopes = slopes_of(c, suspects, cost.values, path, rows, !noisier);
  std::vector<AddedNoise> noise(rows.size());
  if (noisier) {
    const DeadReckoning other(noisier->sources.odometry, c.now[0]);
    std::vector<Rows> moved = rows;
    for (std::size_t i = 1; i < rows.size(); ++i)
      moved[i].error = errors_of({noisier->sources, c.now, other}, i, c.windows[i]);
    const std::vector<Eigen::MatrixXd> moved_slopes =
        slopes_of(*noisier, suspects, cost.values, other, moved, false);
    for (std::size_t i = 1; i < rows.size(); ++i) {
      constexpr double leap = 6;  // as of an angle that wraps [σ]
      const Eigen::ArrayXd added = (moved[i].error - rows[i].error) / rows[i].sigma;
      const Eigen::VectorXd is_smooth = (added.abs() < leap).cast<double>();
      noise[i] = {is_smooth.cwiseProduct(added.matrix()),
                  is_smooth.asDiagonal() * (moved_slopes[i] - slopes[i])};
    }
  }
  const Stretches cut(c);
  Eigen::Index next = named;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (!c.uses(i)) continue;
    std::vector<Eigen::Index> own(named + (general ? general_errors : 0));
    std::iota(own.begin(), own.begin() + named, 0);
    std::iota(own.begin() + named, own.end(), std::exchange(next, next + general_errors));
    slopes[i].conservativeResize(Eigen::NoChange, std::ssize(own));
    if (general) slopes[i].rightCols(general_errors) = general_slopes(c, i, rows[i]);
    const std::vector<fit::Quadratic> parts = cost_of_source(c, i, rows[i], slopes[i], noise[i], cut);
    for (std::size_t k = 0; k < stretch_count; ++k) {
      cost.stretches[k].slope(own) += parts[k].slope;
      cost.stretches[k].curvature(own, own) += parts[k].curvature;
    }
  }
  return cost;
}

Solution solve(const Suspects& suspects, const Eigen::VectorXd& values, const fit::Quadratic& cost,
               const Accused& accused) {
  constexpr double impossibility = 12;  // on top of its rarity
  Solution solution{values, values};
  // A fault may be far larger than is typical, so its prior widens to the size that it turns out to have.
  for (int round = 0; round < 2; ++round) {
    Eigen::VectorXd precisions(values.size());
    double rarity = 0;
    for (std::size_t i = 0; i < suspects.all.size(); ++i) {
      const Suspect& suspect = suspects.all[i];
      const double size = solution.values.segment(suspect.column, suspect.size()).norm();
      const double width = !accused[i] ? suspect.tolerance
                                       : std::max(round == 0 ? 3 * suspect.typical : suspect.typical, size);
      precisions.segment(suspect.column, suspect.size()).setConstant(1 / (width * width));
    }
    const Eigen::LDLT<Eigen::MatrixXd> factor(cost.curvature + Eigen::MatrixXd(precisions.asDiagonal()));
    const Eigen::VectorXd change = -factor.solve(cost.slope + precisions.cwiseProduct(values));
    solution.values = values + change;
    if (round == 0) continue;
    bool has_curve = false;
    for (std::size_t i = 0; i < suspects.all.size(); ++i) {
      const Suspect& suspect = suspects.all[i];
      if (accused[i] && suspect.curves_the_path && std::exchange(has_curve, true))
        rarity = std::numeric_limits<double>::infinity();
      if (!accused[i] || suspect.is_coarse) continue;
      rarity += suspect.rarity +
                (solution.values.segment(suspect.column, suspect.size()).norm() > suspect.cause->largest
                     ? impossibility
                     : 0);
    }
    solution.sigmas =
        factor.solve(Eigen::MatrixXd::Identity(values.size(), values.size())).diagonal().cwiseSqrt();
    solution.cost = cost.at(change) + precisions.dot(solution.values.cwiseAbs2()) / 2;
    solution.score = solution.cost + rarity +
                     (factor.vectorD().array().abs().log().sum() - precisions.array().log().sum()) / 2;
  }
  return solution;
}

Linearization fit_jointly(Comparison& c, const Suspects& suspects, const Accused& accused,
                          const Progress& progress) {
  constexpr int most_steps = 10;
  constexpr int most_halvings = 4;
  constexpr double settled = 0.4;     // [σ]
  constexpr double longest_step = 3;  // in typical sizes
  for (int step = 0;; ++step) {
    progress.report(1.0 * step / most_steps);
    Linearization cost = linearize(c, suspects);
    const Solution solution = solve(suspects, cost.values, cost.sum(), accused);
    const Eigen::VectorXd change = solution.values - cost.values;
    if (step == most_steps || !change.allFinite() ||
        (change.array().abs() <= settled * solution.sigmas.array()).all())
      return cost;
    double length = 1;
    for (const Suspect& suspect : suspects.all)
      length = std::max(length, change.segment(suspect.column, suspect.size()).norm() /
                                    (longest_step * std::max(suspect.typical, 0.1)));
    // Far from the answer, the linear model can point the wrong way.
    for (int halvings = 0;; ++halvings, length *= 2) {
      if (halvings == most_halvings) return cost;
      const Calibration to = suspects.with_values(c.now, cost.values + change / length);
      if (!is_much_worse(c, to)) {
        c.now = to;
        break;
      }
    }
  }
}

Accused fewest_causes(const Suspects& suspects, const Linearization& cost, Accused start) {
  const fit::Quadratic total = cost.sum();
  const std::size_t count = suspects.all.size();
  for (std::size_t i = 0; i < count; ++i) start[i] = start[i] || suspects.all[i].is_coarse;
  double least = solve(suspects, cost.values, total, start).score;
  for (;;) {
    Accused best = start;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t k = 0; k < count && !suspects.all[i].is_coarse; ++k) {
        if (k != i && !(start[i] && !start[k])) continue;
        Accused trial = start;
        trial[i] = !start[i];
        trial[k] = !start[k];
        if (const double score = solve(suspects, cost.values, total, trial).score; score < least - 1e-6)
          std::tie(least, best) = std::pair(score, trial);
      }
    }
    if (best == start) return best;
    start = best;
  }
}

}  // namespace slamscope::faults
