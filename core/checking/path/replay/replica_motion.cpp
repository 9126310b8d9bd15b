#include "core/checking/path/replay/replica_motion.h"

#include <Eigen/LU>

#include "core/checking/mistakes.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/typos.h"
#include "core/math/pose.h"
#include "core/models/kinematics.h"

namespace slamscope::checking {
namespace {

Matrix3 turning_by(double angle) {
  Matrix3 turned = Matrix3::Identity();
  turned.topLeftCorner<2, 2>() = rotation(angle);
  return turned;
}

/// Turns an Euler step into one along the midpoint's heading, or along the chord of the arc.
void integrate(Motion& step, int integration) {
  if (integration == Integration::euler) return;
  const double half = step.pose.z() / 2;
  const bool is_arc = integration == Integration::arc || integration == Integration::plain_arc;
  const bool is_tiny = std::abs(half) < 1e-4;
  const double chord = !is_arc ? 1 : is_tiny ? 1 - half * half / 6 : std::sin(half) / half;
  const double chord_by_turn = !is_arc ? 0 : is_tiny ? -half / 6 : (std::cos(half) - chord) / (2 * half);
  Matrix3 J = turning_by(half);
  const Point turned = J.topLeftCorner<2, 2>() * step.pose.head<2>();
  if (integration <= Integration::arc) {
    J.topLeftCorner<2, 2>() *= chord;
    J.topRightCorner<2, 1>() = chord / 2 * perpendicular(turned) + chord_by_turn * turned;
  }
  step.pose.head<2>() = chord * turned;
  step.by_control = J * step.by_control;
}

/// The reverse, for a model that steps along the midpoint's heading.
void make_euler(Motion& step) {
  Matrix3 J = turning_by(step.pose.z() / 2);
  J.topRightCorner<2, 1>() = perpendicular(step.pose.head<2>()) / 2;
  step.pose.head<2>() = J.topLeftCorner<2, 2>().transpose() * Point(step.pose.head<2>());
  step.by_control = J.inverse() * step.by_control;
}

}  // namespace

Motion ReplicaMotion::local_step(Control control) const {
  const int slip = hypothesis_.bug[Bug::degrees_for_radians];
  for (int i = 0; i < 3 && (slip == DegreesForm::turn_shrunk || slip == DegreesForm::turn_grown); ++i) {
    if (problem_.control_is_angle[i])
      control.value[i] *= slip == DegreesForm::turn_shrunk ? radians(1) : degrees(1);
  }
  Motion step = problem_.kinematics->move(Pose::Zero(), control);
  const int integration = hypothesis_.choice[Choice::integration];
  const int own = problem_.given.choice[Choice::integration];
  if (integration == own) return step;
  if (own == Integration::midpoint) make_euler(step);
  integrate(step, integration);
  return step;
}

Matrix3 ReplicaMotion::control_noise(const Control& control) const {
  if (problem_.has_logged_control_noise && control.noise) return *control.noise;
  const int noise = hypothesis_.choice[Choice::noise];
  const Vector3 u = control.value.cwiseAbs2();
  const ControlKind kind = problem_.log().control_kind;
  Vector3 M = Vector3(&hypothesis_.number[Number::control]).cwiseAbs2();
  if (kind == ControlKind::wheels) M = M.cwiseProduct(control.value.cwiseAbs());
  if (noise >= Noise::pose && noise <= Noise::pose_by_dt2) M.setZero();
  if (noise == Noise::proportional) {
    const Eigen::Vector4d a = Eigen::Vector4d(&hypothesis_.number[Number::alpha]).cwiseAbs2();
    M = kind == ControlKind::turn_move_turn
            ? Vector3(a[2] * u[1] + a[3] * u[0], a[0] * u[1] + a[1] * (u[0] + u[2]),
                      a[2] * u[1] + a[3] * u[2])
            : Vector3(a[0] * u[0] + a[1] * u[1], a[2] * u[0] + a[3] * u[1], 0);
  }
  return M.asDiagonal();
}

Matrix3 ReplicaMotion::noise(const Control& control, const Matrix3& local_G, double before,
                             double after) const {
  const int kind = hypothesis_.choice[Choice::noise];
  const int late = hypothesis_.bug[Bug::jacobian_after_move];
  const bool shares = hypothesis_.choice[Choice::split] == Split::shares_noise;
  const double share = shares && control.share > 0 ? control.share : 1;
  const double periods = control.duration * (shares ? 1 : control.share) / problem_.period;
  // The sigmas of a filter that forgets dt already hold the usual period.
  const int without_dt = periods > 0 ? hypothesis_.bug[Bug::noise_without_dt] : 0;
  const auto perturbation = [&](int index) {
    return hypothesis_.perturbation(Stage::predict_covariance, index);
  };

  Matrix3 G = turning_by(late != 0 && late != AfterMoveForm::only_f ? after : before) * local_G;
  if (hypothesis_.perturbed_stage == Stage::predict_covariance) {
    G += perturbation(CovariancePerturbation::unturned) * (local_G - G);
    const Matrix3 right = G;
    G.row(0) += perturbation(CovariancePerturbation::g_x) * (right.row(1) - right.row(0));
    G.row(1) += perturbation(CovariancePerturbation::g_y) * (right.row(0) - right.row(1));
  }
  Matrix3 Q =
      G * control_noise(control) * G.transpose() / (share * (without_dt != 0 ? periods * periods : 1));
  if (kind >= Noise::pose && kind <= Noise::both && !problem_.has_logged_control_noise) {
    const double growth = kind == Noise::pose_by_dt    ? periods
                          : kind == Noise::pose_by_dt2 ? periods * periods
                                                       : 1;
    Q.diagonal() += share * growth * Vector3(&hypothesis_.number[Number::pose_noise]).cwiseAbs2();
  }
  if (kind == Noise::with_slip ||
      (kind == problem_.given.choice[Choice::noise] && hypothesis_.number[Number::slip] > 0)) {
    const double seconds =
        !problem_.has_rates || kind == Noise::pose ? 1 : problem_.period * (without_dt == 1 ? 1 : periods);
    const Point sideways = hypothesis_.number[Number::slip] * seconds *
                           perpendicular(direction(late == AfterMoveForm::everything ? after : before));
    Q.topLeftCorner<2, 2>() += share * sideways * sideways.transpose();
  }
  if (hypothesis_.perturbed_stage == Stage::predict_covariance) {
    Q(0, 1) = Q(1, 0) *= 1 + perturbation(CovariancePerturbation::q_xy);
    for (int i = 0; i < 2; ++i) Q(i, 2) = Q(2, i) *= 1 + perturbation(CovariancePerturbation::q_heading);
  }
  return Q;
}

Point ReplicaMotion::bent(const Point& shift, double turn) const {
  const auto perturbation = [&](int index) { return hypothesis_.perturbation(Stage::predict_mean, index); };
  Matrix2 axes;
  axes << 1 + perturbation(MeanPerturbation::x_by_x), perturbation(MeanPerturbation::x_by_y),
      perturbation(MeanPerturbation::y_by_x), 1 + perturbation(MeanPerturbation::y_by_y);
  return axes *
         rotation(perturbation(MeanPerturbation::swing) * turn + perturbation(MeanPerturbation::drift)) *
         shift * (1 + perturbation(MeanPerturbation::distance));
}

[[gnu::flatten]] Motion ReplicaMotion::move(const Pose& robot, const Control& control) const {
  Motion step = local_step(control);
  const bool shrinks = hypothesis_.bug[Bug::degrees_for_radians] == DegreesForm::heading_shrunk;
  double heading = shrinks ? radians(robot.z()) : robot.z();
  double turn = step.pose.z();
  Point shift = rotation(heading) * step.pose.head<2>();
  Point swung = shift;  // the step as F has it
  if (hypothesis_.perturbed_stage == Stage::predict_mean) {
    const auto perturbation = [&](int index) { return hypothesis_.perturbation(Stage::predict_mean, index); };
    const double steps = problem_.has_rates ? control.share * control.duration : 0.1 * control.share;
    const Point wrong =
        bent(shift, turn) + perturbation(MeanPerturbation::creep) * steps * direction(heading);
    swung = wrong + perturbation(MeanPerturbation::unbent_jacobian) * (shift - wrong);
    heading += (1 - perturbation(MeanPerturbation::unbent_jacobian)) *
               (perturbation(MeanPerturbation::swing) * turn + perturbation(MeanPerturbation::drift));
    shift = wrong;
    step.by_control.topRows<2>() += perturbation(MeanPerturbation::swing_in_g) *
                                    perpendicular(step.pose.head<2>()) * step.by_control.row(2);
    turn += perturbation(MeanPerturbation::turn) * turn + perturbation(MeanPerturbation::spin) * steps;
  }
  Motion motion;
  motion.pose << robot.head<2>() + shift, robot.z() + turn;
  motion.pose_noise = noise(control, step.by_control, heading, heading + turn);

  if (hypothesis_.bug[Bug::jacobian_after_move] != 0) swung = rotation(turn) * swung;
  Point column = perpendicular(swung);
  if (const int form = hypothesis_.bug[Bug::motion_jacobian]; form != 0) {
    const Point straight = std::copysign(swung.norm(), step.pose.x()) * direction(heading);
    column = mistyped_motion_column(form, swung, straight,
                                    problem_.has_rates ? control.share * control.duration : 1);
  }
  if (hypothesis_.perturbed_stage == Stage::predict_covariance) {
    const auto perturbation = [&](int index) {
      return hypothesis_.perturbation(Stage::predict_covariance, index);
    };
    motion.by_pose.bottomLeftCorner<1, 2>() =
        perturbation(CovariancePerturbation::transposed) * column.transpose();
    column *= 1 - perturbation(CovariancePerturbation::transposed);
    column += Point(perturbation(CovariancePerturbation::x_by_x) * swung.x() +
                        perturbation(CovariancePerturbation::x_by_y) * swung.y(),
                    perturbation(CovariancePerturbation::y_by_x) * swung.x() +
                        perturbation(CovariancePerturbation::y_by_y) * swung.y());
  }
  motion.by_pose.topRightCorner<2, 1>() = column;
  return motion;
}

}  // namespace slamscope::checking
