#include "core/checking/stages/motion_noise.h"

#include <algorithm>

#include "core/checking/report.h"
#include "core/checking/stages/given_values.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {
namespace {

using Kind = NoiseForm::Kind;
using Scaling = NoiseForm::Scaling;

Matrix3 outer(const Vector3& column) { return column * column.transpose(); }

double noise_factor(const Control& control, Scaling scaling, double period) {
  const double periods = control.duration * control.share / period;
  const std::array factors = {1.0, 1 / control.share, 1 / periods, control.share, periods, periods * periods};
  return factors[static_cast<std::size_t>(scaling)];
}

/// The sizes of a control that a variance may grow with.
std::vector<double> growth_terms(const Control& control, int size) {
  std::vector<double> terms = {1, control.value[0] * control.value[1],
                               std::abs(control.value[0] * control.value[1])};
  for (int i = 0; i < size; ++i) {
    terms.push_back(control.value[i] * control.value[i]);
    terms.push_back(std::abs(control.value[i]));
  }
  return terms;
}

}  // namespace

std::vector<Matrix3> noise_terms(const Recording& recording, std::size_t record, const MotionStep& step,
                                 const NoiseForm& form) {
  const LogData& log = recording.log();
  const int size = static_cast<int>(std::min<std::size_t>(log.control_names.size(), 3));
  const Matrix3& G = form.has_plain_G ? step.plain_G : step.G;
  const double factor = noise_factor(step.control, form.scaling, log.period);
  std::vector<Matrix3> terms;
  terms.reserve(5);
  terms.emplace_back(Matrix3::Zero());
  const auto add_columns = [&](const Matrix3& columns, int count, double scale) {
    for (int i = 0; i < count; ++i) terms.emplace_back(scale * outer(columns.col(i)));
  };
  const auto add_even_pose_noise = [&](double scale) {
    terms.emplace_back(Vector3(scale, scale, 0).asDiagonal());
    terms.emplace_back(Vector3(0, 0, scale).asDiagonal());
  };
  if (form.kind == Kind::controls || form.kind == Kind::with_slip || form.kind == Kind::both ||
      form.kind == Kind::correlated)
    add_columns(G, size, factor);
  if (form.kind == Kind::with_slip) {
    const double span = step.control.share * (log.has_rates ? step.control.duration : 1);
    terms.emplace_back(factor * outer(span * turned_by(step.heading).col(1)));
  } else if (form.kind == Kind::pose || form.kind == Kind::robot_axes) {
    add_columns(turned_by(form.kind == Kind::pose ? 0 : step.heading), 3, factor);
  } else if (form.kind == Kind::logged) {
    const Motion motion = log.motion->move({0, 0, step.heading}, step.control);
    terms[0] = G * motion.control_noise * G.transpose() + motion.pose_noise;
  } else if (form.kind == Kind::given_pose) {
    terms[0] = given_pose_noise(recording, record).value_or(Matrix3::Zero());
  } else if (form.kind == Kind::given_controls) {
    terms[0] = factor * G * given_control_noise(recording, record).value_or(Matrix3::Zero()) * G.transpose();
  } else if (form.kind == Kind::both) {
    add_even_pose_noise(1);
    if (log.has_rates) add_even_pose_noise(noise_factor(step.control, Scaling::by_dt, log.period));
  } else if (form.kind == Kind::correlated) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < i; ++j)
        terms.emplace_back(factor * (G.col(i) * G.col(j).transpose() + G.col(j) * G.col(i).transpose()));
    }
  } else if (form.kind == Kind::growing || form.kind == Kind::growing_pose) {
    for (const double term : growth_terms(step.control, size))
      form.kind == Kind::growing ? add_columns(G, size, factor * term) : add_even_pose_noise(factor * term);
    if (form.kind == Kind::growing) add_even_pose_noise(1);
  }
  return terms;
}

std::vector<NoiseForm> noise_forms(const Recording& recording) {
  const LogData& log = recording.log();
  bool is_split = false;
  bool is_uneven = false;
  for (const TraceStep& step : recording.timeline().steps) {
    if (!step.control) continue;
    is_split |= step.control->share < 1;
    is_uneven |= std::abs(step.control->duration * step.control->share / log.period - 1) > 1e-5;
  }
  const bool is_given = std::ranges::any_of(recording.timeline().steps, [&](const TraceStep& step) {
    return step.first_record < recording.size() &&
           recording.record(step.first_record).find(traces::Field::motion_noise);
  });
  std::vector<NoiseForm> forms;
  for (int i = 0; i <= static_cast<int>(Kind::growing_pose); ++i) {
    const auto kind = static_cast<Kind>(i);
    if ((kind == Kind::given_pose || kind == Kind::given_controls) && !is_given) continue;
    const bool is_on_pose = kind == Kind::pose || kind == Kind::robot_axes || kind == Kind::growing_pose;
    const bool is_scaled = kind != Kind::logged && kind != Kind::given_pose;
    std::vector scalings = {Scaling::none};
    if (is_scaled && is_split) scalings.push_back(is_on_pose ? Scaling::by_share : Scaling::per_share);
    if (is_scaled && is_uneven) scalings.push_back(is_on_pose ? Scaling::by_dt : Scaling::per_second);
    if (is_on_pose && is_uneven) scalings.push_back(Scaling::by_dt2);
    for (const Scaling scaling : scalings) {
      forms.push_back({kind, scaling});
      if (!is_on_pose && kind != Kind::given_pose) forms.push_back({kind, scaling, true});
    }
  }
  return forms;
}

bool is_sound(const NoiseForm& form, const Eigen::VectorXd& variances) {
  if (!form.is_simple()) return true;
  const double negligible = 1e-7 * variances.cwiseAbs().maxCoeff();
  if (variances.minCoeff() < -negligible) return false;
  // Noise on one axis alone is G M Gᵀ with G not turned, or without its dt.
  return form.kind < Kind::pose || variances.head<2>().minCoeff() >= 1e-5 * variances.head<2>().maxCoeff();
}

std::vector<Quantity> noise_quantities(const LogData& log, const NoiseForm& form) {
  if (form.kind == Kind::pose) return {{"x", "m"}, {"y", "m"}, {"θ", "rad"}};
  if (form.kind == Kind::robot_axes) return {{"ahead", "m"}, {"sideways", "m"}, {"θ", "rad"}};
  std::vector<Quantity> names = log.control_names;
  if (form.kind == Kind::with_slip) names.push_back({"sideways", log.has_rates ? "m/s" : "m"});
  return names;
}

std::string describe_sigmas(const std::vector<Quantity>& names, const Eigen::VectorXd& variances) {
  std::vector<std::string> figures;
  for (int i = 0; i < std::min(variances.size(), std::ssize(names)); ++i) {
    const double variance = variances[i] > 1e-14 * variances.maxCoeff() ? variances[i] : 0;
    figures.push_back("σ " + names[i].name + " " + format_number(std::sqrt(variance), 4) + " " +
                      names[i].unit);
  }
  return in_a_list(figures);
}

std::string describe(const LogData& log, const NoiseForm& form, const Eigen::VectorXd& variances) {
  constexpr std::array kinds = {"puts the motion noise on the controls",
                                "puts the motion noise on the controls and sideways",
                                "adds the motion noise to the pose",
                                "adds the motion noise to the pose in the robot's axes",
                                "takes the motion noise from the log",
                                "adds the motion noise that it records to the pose",
                                "puts the motion noise that it records on the controls",
                                "puts motion noise on the controls and on the pose",
                                "puts correlated noise on the controls",
                                "lets the controls' noise grow with the motion",
                                "adds noise to the pose that grows with the motion"};
  constexpr std::array scalings = {
      "", "", ", in proportion to dt", "", ", in proportion to dt", ", in proportion to dt²"};
  std::string words = kinds[static_cast<std::size_t>(form.kind)];
  words += scalings[static_cast<std::size_t>(form.scaling)];
  return form.is_simple() ? words + " (" + describe_sigmas(noise_quantities(log, form), variances) + ")"
                          : words;
}

}  // namespace slamscope::checking::stages
