#include "core/checking/stages/kalman_update.h"

#include <numeric>

#include <Eigen/LU>

#include "core/checking/stages/given_values.h"
#include "core/checking/stages/robust_fit.h"
#include "core/math/pose.h"

namespace slamscope::checking::stages {
namespace {

using Algebra = UpdateSlip::Algebra;

void make_cartesian(LinearMatch& line, const Vector3& z) {
  const Vector3 polar = line.expected.value;
  Matrix3 J = Matrix3::Zero();
  J.topLeftCorner<2, 2>() << direction(polar[1]), polar[0] * perpendicular(direction(polar[1]));
  line.expected.value << polar[0] * direction(polar[1]), 0;
  line.expected.by_pose = J * line.expected.by_pose;
  line.expected.by_landmark = J * line.expected.by_landmark;
  line.innovation << z[0] * direction(z[1]) - line.expected.value.head<2>(), 0;
}

/// Calls `visit(column, entry)` for each entry of a row of H that need not be zero.
template <typename Visit>
void for_entries(const LinearMatch& line, int reading, int block, const Visit& visit) {
  for (int j = 0; j < 3; ++j) visit(j, line.expected.by_pose(reading, j));
  for (int j = 0; line.row >= 0 && j < block; ++j) visit(line.row + j, line.expected.by_landmark(reading, j));
}

}  // namespace

LinearMatch SlipContext::at(const Pose& robot, const Vector3& place) const {
  const SensorModel& sensor = *recording.log().sensor;
  const Expected expected = sensor.expect(robot, place).value_or(Expected{Vector3::Constant(std::nan(""))});
  return {expected, sensor.innovation(match.reading->measured, expected.value).value, Matrix3::Zero(),
          match.row};
}

std::vector<int> rows_involved(const Matches& matches, int block) {
  std::vector<int> rows = {0, 1, 2};
  for (const Match& match : matches) {
    if (match.row < 0 || std::ranges::count(rows, match.row) > 0) continue;
    for (int j = 0; j < block; ++j) rows.push_back(match.row + j);
  }
  return rows;
}

Eigen::MatrixXd dense_jacobian(const LinearMatch& line, int readings, int states, int block) {
  Eigen::MatrixXd H = Eigen::MatrixXd::Zero(readings, states);
  for (int i = 0; i < readings; ++i)
    for_entries(line, i, block, [&](int j, double entry) { H(i, j) = entry; });
  return H;
}

Matrix3 KalmanUpdate::noise_of(const Transition& transition, const Match& match,
                               const UpdateModel& model) const {
  using enum UpdateModel::Noise;
  if (model.noise == given)
    return given_sensor_noise(recording_, transition.record, match.place)
        .value_or(match.reading->measured.noise);
  if (model.noise == stated) return match.reading->measured.noise;
  Matrix3 noise = model.variances.asDiagonal();
  if (const auto& fitted = match.reading->sighting.noise; model.noise == logged && fitted)
    noise.topLeftCorner<2, 2>() = *fitted;
  return noise;
}

std::optional<LinearMatch> KalmanUpdate::linearize(const Transition& transition, const Match& match,
                                                   const UpdateModel& model, const Eigen::VectorXd& x) const {
  const SensorModel& sensor = *recording_.log().sensor;
  const Vector3 landmark =
      match.known != nullptr ? match.known->value : recording_.layout().landmark(x, match.row);
  const std::optional<Expected> expected = sensor.expect(x.head<3>(), landmark);
  if (!expected) return std::nullopt;
  const Measurement innovation =
      sensor.innovation({match.reading->measured.value, noise_of(transition, match, model)}, expected->value);
  LinearMatch line{*expected, innovation.value, innovation.noise, match.row};
  for (const UpdateModel::Slipped& slipped : {model.innovation, model.gain}) {
    if (slipped.slip != nullptr && slipped.slip->change)
      slipped.slip->change(line, {recording_, transition, match, x.head<3>(), landmark, slipped.number});
  }
  line.noise = innovation.noise;
  if (model.is_cartesian) make_cartesian(line, match.reading->measured.value);
  return line;
}

void KalmanUpdate::place_fresh_landmarks(const Matches& matches, Eigen::VectorXd& x) const {
  const int block = recording_.layout().block;
  for (std::size_t i = matches.size(); i-- > 0;) {
    const auto& match = matches[i];
    if (match.is_fresh)
      x.segment(match.row, block) =
          recording_.log().sensor->place(x.head<3>(), match.reading->measured).value.head(block);
  }
}

/// Scalar updates at one linearization add up to the batch update, and need no inverse.
void KalmanUpdate::update_row_by_row(std::span<const LinearMatch> lines, int only_row, Gaussian& state) {
  const int block = recording_.layout().block;
  step_.setZero(state.size());
  for (const LinearMatch& line : lines) {
    for (int reading = 0; reading < recording_.log().reading_size; ++reading) {
      if (only_row >= 0 && reading != only_row) continue;
      column_.setZero(state.size());  // P hᵀ
      row_.setZero(state.size());     // h P
      double innovation = line.innovation[reading];
      double reach = 0;
      for_entries(line, reading, block, [&](int j, double entry) {
        column_ += entry * state.P.col(j);
        row_ += entry * state.P.row(j);
        innovation -= entry * step_[j];
        reach += std::abs(entry) * first_sizes_[j];
      });
      double S = line.noise(reading, reading);
      for_entries(line, reading, block, [&](int j, double entry) { S += entry * column_[j]; });
      condition_ =
          std::max(condition_, reach * reach / std::min(std::abs(S), std::abs(line.noise(reading, reading))));
      nis_ += std::abs(innovation * innovation / S);
      column_ /= S;
      step_ += innovation * column_;
      for (int j = 0; j < state.size(); ++j) state.P.col(j) -= row_[j] * column_;
    }
  }
  state.x += step_;
}

void KalmanUpdate::update_with_matrices(std::span<const LinearMatch> lines, const UpdateModel& model,
                                        Gaussian& state) {
  const int first = std::max(model.only_row, 0);
  const int size = model.only_row >= 0 ? 1 : recording_.log().reading_size;
  const auto rows = size * std::ssize(lines);
  Eigen::MatrixXd H(rows, state.size());
  Eigen::MatrixXd R = Eigen::MatrixXd::Zero(rows, rows);
  Eigen::VectorXd innovation(rows);
  for (int i = 0; i < std::ssize(lines); ++i) {
    H.middleRows(i * size, size) =
        dense_jacobian(lines[i], 3, state.size(), recording_.layout().block).middleRows(first, size);
    R.block(i * size, i * size, size, size) = lines[i].noise.block(first, first, size, size);
    innovation.segment(i * size, size) = lines[i].innovation.segment(first, size);
  }
  const Algebra algebra = model.algebra();
  const Eigen::MatrixXd PHt = state.P * H.transpose();
  Eigen::MatrixXd S = H * PHt;
  if (algebra != Algebra::s_without_r) S += R;
  for (int i = 0; algebra == Algebra::summed_gains && i < rows; ++i) {
    for (int j = 0; j < rows; ++j) S(i, j) *= i / size == j / size ? 1 : 0;
  }
  const Eigen::MatrixXd inverse = S.inverse();
  Eigen::MatrixXd K = PHt * (algebra == Algebra::uninverted_s    ? S
                             : algebra == Algebra::s_by_elements ? Eigen::MatrixXd(S.cwiseInverse())
                                                                 : inverse);
  if (algebra == Algebra::scaled_gain || algebra == Algebra::scaled_gain_joseph) K *= model.gain.number;
  const Eigen::ArrayXd reach = H.cwiseAbs().lazyProduct(first_sizes_);
  condition_ =
      std::max(condition_,
               (reach.square() * inverse.diagonal().array().abs().max(R.diagonal().array().abs().inverse()))
                   .maxCoeff());
  nis_ += std::abs(innovation.dot(inverse * innovation));
  state.x += K * innovation;
  if (algebra == Algebra::frozen_p) return;
  if (algebra == Algebra::p_by_elements) {
    state.P = state.P.cwiseProduct(Eigen::MatrixXd::Identity(state.size(), state.size()) - K * H).eval();
    return;
  }
  const Eigen::MatrixXd HP = H * state.P;
  state.P += (algebra == Algebra::p_grows ? 1 : -1) * (K * HP);
  if (algebra == Algebra::scaled_gain_joseph) state.P += Eigen::MatrixXd(K * S - PHt) * K.transpose();
}

void KalmanUpdate::update(std::span<const LinearMatch> lines, const UpdateModel& model, Gaussian& state) {
  const bool is_plain =
      model.algebra() == Algebra::right &&
      std::ranges::all_of(lines, [](const LinearMatch& line) { return line.noise.isDiagonal(0); });
  is_plain ? update_row_by_row(lines, model.only_row, state) : update_with_matrices(lines, model, state);
}

bool KalmanUpdate::apply(const Transition& transition, const Matches& matches, const UpdateModel& model,
                         Gaussian& state) {
  using enum UpdateModel::Order;
  condition_ = 1;
  nis_ = 0;
  first_sizes_ = state.P.diagonal().cwiseAbs().cwiseSqrt();
  lines_.resize(matches.size());
  order_.resize(matches.size());
  std::iota(order_.begin(), order_.end(), 0);
  if (model.order == reversed) std::ranges::reverse(order_);
  if (model.order == nearest_first || model.order == by_id) {
    std::ranges::stable_sort(order_, {}, [&](std::size_t i) {
      return model.order == by_id ? matches[i].reading->sighting.id : matches[i].reading->measured.value[0];
    });
  }
  const int size = recording_.log().reading_size;
  Eigen::VectorXd weights;
  if (double misfit = 0; model.noise == UpdateModel::Noise::per_sighting) {
    weights = read_weights(transition, matches, model, true, misfit);
    if (weights.size() == 0 || !(weights.minCoeff() > 0)) return false;
  }
  const auto take = [&](std::size_t i) {
    const std::optional<LinearMatch> line = linearize(transition, matches[i], model, state.x);
    if (line) lines_[i] = *line;
    if (weights.size() > 0)
      lines_[i].noise.diagonal().head(size) =
          weights.segment(static_cast<Eigen::Index>(i) * size, size).cwiseInverse();
    return line.has_value();
  };
  if (model.mode == UpdateModel::Mode::batch) {
    place_fresh_landmarks(matches, state.x);
    if (!std::ranges::all_of(order_, take)) return false;
    update(lines_, model, state);
    return true;
  }
  for (const std::size_t i : order_) {
    if (matches[i].is_fresh) place_fresh_landmarks({matches[i]}, state.x);
    UpdateModel part = model;
    for (int row = 0; row < (model.mode == UpdateModel::Mode::scalar ? size : 1); ++row) {
      if (model.mode == UpdateModel::Mode::scalar) part.only_row = row;
      if (!take(i)) return false;
      update({&lines_[i], 1}, part, state);
    }
  }
  return true;
}

bool KalmanUpdate::compare(const Transition& transition, const Matches& matches, const UpdateModel& model,
                           Comparison& comparison) {
  const Gaussian& before = transition.before;
  comparison.right = before;
  if (matches.empty() || !apply(transition, matches, model, comparison.right)) return false;
  Tolerance& tolerance = comparison.tolerance;
  tolerance.measure(before, comparison.right);
  const double rounding = recording_.rounding();
  tolerance.rounding = rounding * condition_;
  tolerance.relative = relative_tolerance;
  // A correction is at most √(ΔP · NIS), and the rounding of x moves each reading too.
  const double extent = before.x.cwiseAbs().maxCoeff() + pi;
  const Eigen::VectorXd& reach = model.algebra() == Algebra::frozen_p ? tolerance.size : tolerance.change;
  tolerance.mean = (tolerance.relative * reach + tolerance.rounding * tolerance.size) * std::sqrt(nis_ + 1);
  tolerance.mean.array() += 10 * rounding * extent;
  comparison.compare_with(transition.after, recording_.layout());
  constexpr double most_rounding = 0.01;
  return tolerance.rounding < most_rounding && rounding * extent < 1e-3 && comparison.right.is_finite();
}

Eigen::VectorXd KalmanUpdate::read_weights(const Transition& transition, const Matches& matches,
                                           const UpdateModel& model, bool per_match, double& misfit) const {
  const int size = recording_.log().reading_size;
  const int block = recording_.layout().block;
  const std::vector<int> rows = rows_involved(matches, block);
  const auto count = std::ssize(rows);
  const Eigen::MatrixXd& P = transition.before.P;
  const Eigen::MatrixXd& next = transition.after.P;
  Eigen::MatrixXd A = Eigen::MatrixXd::Zero(count * count, per_match ? size * std::ssize(matches) : size);
  misfit = 1;
  if (count * (count + 1) / 2 < A.cols() + 2) return {};
  Eigen::VectorXd scale(count);
  for (int i = 0; i < count; ++i) scale[i] = 1 / std::sqrt(std::abs(P(rows[i], rows[i])) + 1e-30);
  Eigen::VectorXd x = transition.before.x;
  place_fresh_landmarks(matches, x);
  for (int k = 0; k < std::ssize(matches); ++k) {
    const std::optional<LinearMatch> line = linearize(transition, matches[k], model, x);
    for (int reading = 0; line && reading < size; ++reading) {
      Eigen::VectorXd left = Eigen::VectorXd::Zero(count);
      Eigen::VectorXd right = left;
      for_entries(*line, reading, block, [&](int j, double entry) {
        for (int i = 0; i < count; ++i) {
          left[i] += scale[i] * next(rows[i], j) * entry;
          right[i] += scale[i] * P(j, rows[i]) * entry;
        }
      });
      for (int i = 0; i < count; ++i)
        A.col((per_match ? k * size : 0) + reading).segment(i * count, count) += right[i] * left;
    }
  }
  Eigen::VectorXd change(count * count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j)
      change[i * count + j] = scale[i] * scale[j] * (P(rows[j], rows[i]) - next(rows[j], rows[i]));
  }
  Eigen::VectorXd weights = least_squares(A, change);
  misfit = std::fmin(1, (A * weights - change).norm() / change.norm());
  return weights;
}

}  // namespace slamscope::checking::stages
