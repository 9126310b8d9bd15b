#include "tests/support/dense_ekf.h"

#include <Eigen/LU>

namespace slamscope::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

double wrapped(double angle) { return std::atan2(std::sin(angle), std::cos(angle)); }

class Textbook {
 public:
  Textbook(DenseEkf& out, const Experiment& experiment, std::string mistake)
      : x(out.x),
        P(out.P),
        index_of(out.index_of),
        p(experiment.parameters),
        log(*experiment.log),
        mistake(std::move(mistake)) {
    d = this->mistake == "no_sensor_offset" ? 0 : p.number("sensor.offset");
    x = Pose(p.number("start.x"), p.number("start.y"), p.number("start.theta"));
    P = Vector3(p.number("start.sigma_xy"), p.number("start.sigma_xy"), p.number("start.sigma_theta"))
            .cwiseAbs2()
            .asDiagonal();
    R = Point(variance("sensor.sigma_range"), variance("sensor.sigma_bearing")).asDiagonal();
  }

  void step(const Frame& frame) {
    if (frame.control) predict(*frame.control);
    if (p.is("filter.task", "mapping")) {
      x.head(3) = *frame.truth;
      P.topRows(3).setZero();
      P.leftCols(3).setZero();
    }
    std::vector<Sighting> stacked;
    std::vector<Sighting> fresh;
    const bool batch = p.is("filter.update", "batch");
    for (const Sighting& sighting : frame.sightings) {
      const bool known = p.is("filter.task", "localization") || index_of.contains(sighting.id);
      if (batch) {
        (known ? stacked : fresh).push_back(sighting);
      } else if (known) {
        update({sighting});
      } else {
        augment(sighting);
      }
    }
    if (!stacked.empty()) update(stacked);
    for (const Sighting& sighting : fresh) augment(sighting);
  }

 private:
  [[nodiscard]] double variance(const char* name) const {
    return mistake == "sigma_as_variance" ? p.number(name) : std::pow(p.number(name), 2);
  }

  void predict(const Control& control) {
    const bool rates = log.control_kind == ControlKind::velocities;
    const double dt = rates ? control.duration : 1;
    const double distance = control.value[0] * dt;
    const double turn = control.value[1] * dt;
    const double heading = x[2] + (mistake == "turn_before_move" ? turn : 0);
    const double at = mistake == "jacobian_after_move" ? x[2] + turn : heading;
    x[0] += distance * std::cos(heading);
    x[1] += distance * std::sin(heading);
    x[2] = wrapped(x[2] + turn);

    MatrixXd F = MatrixXd::Identity(x.size(), x.size());
    F(0, 2) = -distance * std::sin(at);
    F(1, 2) = distance * std::cos(at);
    MatrixXd G = MatrixXd::Zero(x.size(), 3);
    G.topRows(3) << std::cos(at), 0, -std::sin(at), std::sin(at), 0, std::cos(at), 0, 1, 0;
    if (mistake != "noise_without_dt") G *= dt;
    const MatrixXd M = Vector3(variance(rates ? "motion.sigma_v" : "motion.sigma_distance"),
                               variance(rates ? "motion.sigma_omega" : "motion.sigma_turn"),
                               variance("motion.sigma_lateral"))
                           .asDiagonal();
    const MatrixXd next = MatrixXd(MatrixXd(F * P) * MatrixXd(F.transpose())) +
                          MatrixXd(MatrixXd(G * M) * MatrixXd(G.transpose()));
    const Eigen::Index changed = mistake == "no_cross_covariance_predict" ? 3 : x.size();
    P.topLeftCorner(changed, changed) = next.topLeftCorner(changed, changed);
  }

  [[nodiscard]] Point landmark(int id) const {
    if (index_of.contains(id)) return x.segment<2>(index_of.at(id));
    return std::find_if(log.landmarks.begin(), log.landmarks.end(),
                        [id](const TrueLandmark& l) { return l.id == id; })
        ->value.head<2>();
  }

  void update(const std::vector<Sighting>& sightings) {
    const auto rows = static_cast<Eigen::Index>(2 * sightings.size());
    MatrixXd H = MatrixXd::Zero(rows, x.size());
    MatrixXd S = MatrixXd::Zero(rows, rows);
    VectorXd innovation(rows);
    const double c = std::cos(x[2]);
    const double s = std::sin(x[2]);
    for (Eigen::Index i = 0; i < rows; i += 2) {
      const Sighting& z = sightings[i / 2];
      const double dx = landmark(z.id).x() - x[0] - d * c;
      const double dy = landmark(z.id).y() - x[1] - d * s;
      const double q = dx * dx + dy * dy;
      const double r = std::sqrt(q);
      const double bearing_error = z.value[1] - (std::atan2(dy, dx) - x[2]);
      innovation[i] = z.value[0] - r;
      innovation[i + 1] = mistake == "no_angle_wrap" ? bearing_error : wrapped(bearing_error);
      H.block(i, 0, 2, 3) << -dx / r, -dy / r, d * (dx * s - dy * c) / r, dy / q, -dx / q,
          -d * (dx * c + dy * s) / q - 1;
      if (mistake == "bearing_jacobian_sign") H(i + 1, 2) *= -1;
      if (index_of.contains(z.id)) H.block(i, index_of.at(z.id), 2, 2) << dx / r, dy / r, -dy / q, dx / q;
      S.block(i, i, 2, 2) = R;
    }
    const MatrixXd PHt = P * MatrixXd(H.transpose());
    S += MatrixXd(H * PHt);
    const MatrixXd K = PHt * MatrixXd((mistake == "half_gain" ? 0.5 : 1) * S.inverse());
    x += K * innovation;
    x[2] = wrapped(x[2]);
    P -= MatrixXd(K * MatrixXd(H * P));
    P = MatrixXd((P + P.transpose()) / 2);
  }

  void augment(const Sighting& z) {
    const Eigen::Index n = x.size();
    const Point ray(std::cos(x[2] + z.value[1]), std::sin(x[2] + z.value[1]));
    const Point arm = d * Point(std::cos(x[2]), std::sin(x[2])) + z.value[0] * ray;
    MatrixXd Y = MatrixXd::Identity(n + 2, n + 2);
    if (mistake != "no_pose_term_in_new_landmark") Y.block(n, 0, 2, 3) << 1, 0, -arm.y(), 0, 1, arm.x();
    Y.block(n, n, 2, 2) << ray.x(), -z.value[0] * ray.y(), ray.y(), z.value[0] * ray.x();
    MatrixXd joint = MatrixXd::Zero(n + 2, n + 2);
    joint.topLeftCorner(n, n) = P;
    joint.bottomRightCorner(2, 2) = R;
    P = MatrixXd(Y * joint) * MatrixXd(Y.transpose());
    x.conservativeResize(n + 2);
    x.tail<2>() = x.head<2>() + arm;
    index_of[z.id] = static_cast<int>(n);
  }

  VectorXd& x;
  MatrixXd& P;
  std::map<int, int>& index_of;
  const Parameters& p;
  const Log& log;
  std::string mistake;
  double d = 0;
  MatrixXd R;
};

}  // namespace

DenseEkf::DenseEkf(const Experiment& experiment, const std::string& mistake) {
  Textbook filter(*this, experiment, mistake);
  for (const Frame& frame : experiment.log->frames) {
    filter.step(frame);
    poses.emplace_back(x.head<3>());
    pose_covariances.emplace_back(P.topLeftCorner<3, 3>());
  }
}

}  // namespace slamscope::test
