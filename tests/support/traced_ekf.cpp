#include "tests/support/traced_ekf.h"

#include <Eigen/LU>

#include "core/math/angle.h"
#include "datasets/recorders/slamscope_trace.hpp"

namespace slamscope::test {
namespace {

class StudentsFilter {
 public:
  StudentsFilter(const TracedEkf& style, const std::filesystem::path& file) : style_(style), trace_(file) {
    trace_.start(saved_x(), saved_p());
  }

  void take(const Frame& frame) {
    if (frame.control) predict(frame.control->value[0], frame.control->value[1]);
    std::vector<Sighting> batch;
    for (const Sighting& sighting : frame.sightings) {
      if (rows_.contains(sighting.id)) style_.is_batch ? batch.push_back(sighting) : update({sighting});
    }
    if (!batch.empty()) update(batch);
    for (const Sighting& sighting : frame.sightings) {
      if (!rows_.contains(sighting.id)) add(sighting);
    }
  }

 private:
  using Matrix = Eigen::MatrixXd;

  [[nodiscard]] bool has(const char* bug) const { return style_.bugs.contains(bug); }

  /// From metres and radians to the student's own x.
  [[nodiscard]] Matrix layout() const {
    const Eigen::Index signatures = style_.has_signatures ? (x_.size() - 3) / 2 : 0;
    Matrix T = Matrix::Zero(x_.size() + signatures, x_.size());
    for (Eigen::Index i = 0; i < x_.size(); ++i)
      T(i + (i > 2 && signatures > 0 ? (i - 3) / 2 : 0), i) = i == 2 ? style_.per_radian : style_.per_metre;
    return T;
  }
  [[nodiscard]] Matrix saved_x() const { return layout() * x_; }
  [[nodiscard]] Matrix saved_p() const { return layout() * P_ * layout().transpose(); }

  void predict(double distance, double turn) {
    const double c = std::cos(x_(2));
    const double s = std::sin(x_(2));
    Matrix F = Matrix::Identity(x_.size(), x_.size());
    F(0, 2) = (has("sign_in_f") ? 1 : -1) * distance * s;
    F(1, 2) = distance * c;
    Matrix G = Matrix::Zero(x_.size(), 2);
    G.topRows(3) << c, 0, s, 0, 0, 1;
    G *= Matrix(style_.motion_sigma.asDiagonal());
    P_ = F * P_ * F.transpose() + G * G.transpose();
    if (has("long_step")) distance *= 1.2;
    if (has("slightly_long_step")) distance *= 1.0002;
    x_(0) += has("one_sided_step") ? std::abs(distance * c) : distance * c;
    x_(1) += distance * s;
    x_(2) += turn;
    trace_.predicted(saved_x(), saved_p());
  }

  void update(const std::vector<Sighting>& sightings) {
    const auto rows = 2 * std::ssize(sightings);
    Matrix H = Matrix::Zero(rows, x_.size());
    Matrix R = Matrix::Zero(rows, rows);
    Matrix z(rows, 1);
    Matrix innovation(rows, 1);
    std::vector<int> ids;
    for (int i = 0; i < rows; i += 2) {
      const Sighting& seen = sightings[i / 2];
      const Eigen::Index row = rows_.at(ids.emplace_back(seen.id));
      const double dx = x_(row) - x_(0);
      const double dy = x_(row + 1) - x_(1);
      const double r = std::hypot(dx, dy);
      z.middleRows(i, 2) << seen.value[1], seen.value[0];
      innovation.middleRows(i, 2) << wrap(z(i) - std::atan2(dy, dx) + x_(2)), z(i + 1) - r;
      H.block(i, row, 2, 2) << -dy / (r * r), dx / (r * r), dx / r, dy / r;
      H.block(i, 0, 2, 2) = -H.block(i, row, 2, 2);
      H(i, 2) = has("sign_in_h") ? 1 : -1;
      R(i, i) = std::pow(style_.sensor_sigma[1], 2);
      R(i + 1, i + 1) = std::pow(style_.sensor_sigma[0] * (style_.noise_grows_with_range ? z(i + 1) : 1), 2);
    }
    if (has("clipped_innovation")) innovation = innovation.cwiseMin(0.01).cwiseMax(-0.01);
    const Matrix K =
        (has("half_gain") ? 0.5 : 1) * P_ * H.transpose() * Matrix(H * P_ * H.transpose() + R).inverse();
    x_ += K * innovation;
    P_ -= K * H * P_;
    P_ = Matrix(P_ + P_.transpose()) / 2;
    if (style_.gives_matrices)
      trace_.updated(x_, P_, {{"z", z}, {"H", H}, {"innovation", innovation}, {"K", K}, {"sensor_noise", R}});
    else if (style_.gives_ids)
      trace_.updated(saved_x(), saved_p(), {{"landmarks", ids}});
    else
      trace_.updated(saved_x(), saved_p());
  }

  void add(const Sighting& seen) {
    const Eigen::Index n = rows_[seen.id] = x_.size();
    const double r = seen.value[0];
    const double c = std::cos(x_(2) + seen.value[1]);
    const double s = std::sin(x_(2) + seen.value[1]);
    Matrix by_state = Matrix::Identity(n + 2, n);
    if (!has("no_pose_term")) by_state.bottomLeftCorner(2, 3) << 1, 0, -r * s, 0, 1, r * c;
    Matrix by_reading = Matrix::Zero(n + 2, 2);
    by_reading.bottomRows(2) << c, -r * s, s, r * c;
    by_reading *= Matrix(style_.sensor_sigma.asDiagonal());
    P_ = Matrix(by_state * P_ * by_state.transpose() + by_reading * by_reading.transpose());
    x_.conservativeResize(n + 2, 1);
    x_.bottomRows(2) << x_(0) + r * c, x_(1) + r * s;
    style_.gives_ids ? trace_.added(saved_x(), saved_p(), {{"landmarks", seen.id}})
                     : trace_.added(saved_x(), saved_p());
  }

  const TracedEkf& style_;
  slamscope_trace::Trace trace_;
  Matrix x_ = Matrix::Zero(3, 1);
  Matrix P_ = 1e-4 * Matrix::Identity(3, 3);
  std::map<int, Eigen::Index> rows_;
};

}  // namespace

void TracedEkf::record(const Log& log, const std::filesystem::path& file) const {
  StudentsFilter filter(*this, file);
  for (std::size_t i = 0; i < std::min(frames, log.frames.size()); ++i) filter.take(log.frames[i]);
}

}  // namespace slamscope::test
