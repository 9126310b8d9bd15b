#include "core/checking/stages/misread_sigmas.h"

#include <bit>

#include "core/math/angle.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope::checking::stages {
namespace {

constexpr unsigned swapped = 1;
constexpr unsigned in_degrees = 2;
constexpr unsigned unsquared = 4;
constexpr unsigned without_dt = 8;

struct StatedNoise {
  std::vector<Quantity> names;
  Eigen::VectorXd variances;
};

bool are_alike(const Eigen::VectorXd& a, const Eigen::VectorXd& b) {
  return a.size() == b.size() && ((a - b).array().abs() <= 2e-3 * b.array().abs() + 1e-14).all();
}

StatedNoise stated_motion_noise(const LogData& log, const NoiseForm& form) {
  if (!form.is_simple() || log.log().control_kind == ControlKind::wheels) return {};
  const Motion motion = log.motion->move(Pose::Zero(), {.duration = log.period});
  StatedNoise stated{noise_quantities(log, form), {}};
  const Eigen::Index size = std::ssize(stated.names);
  if (form.kind >= NoiseForm::Kind::pose) {
    stated.variances = motion.noise().diagonal();
  } else if (log.control_names.size() <= 3) {
    stated.variances.setConstant(size, std::pow(log.parameters()[key::motion::sigma_lateral], 2));
    stated.variances.head(std::ssize(log.control_names)) =
        motion.control_noise.diagonal().head(std::ssize(log.control_names));
  }
  return stated;
}

/// The fewest slips, a bit for each, that turn the stated variances into those that were read; 0 for none.
unsigned slips_between(const StatedNoise& stated, const Eigen::VectorXd& other, const Eigen::VectorXd& read,
                       double period) {
  constexpr unsigned all = 16;
  unsigned best = 0;
  for (unsigned slips = 0; slips < all && stated.variances.size() > 0; ++slips) {
    Eigen::VectorXd variances = (slips & swapped) != 0 ? other : stated.variances;
    if (variances.size() != std::ssize(stated.names)) continue;
    for (int i = 0; i < variances.size() && (slips & in_degrees) != 0; ++i)
      variances[i] *= stated.names[i].unit.starts_with("rad") ? std::pow(degrees(1), 2) : 1;
    if ((slips & unsquared) != 0) variances = variances.cwiseSqrt();
    if ((slips & without_dt) != 0) variances /= period * period;
    if (!are_alike(read, variances)) continue;
    if (slips == 0) return 0;
    if (best == 0 || std::popcount(slips) < std::popcount(best)) best = slips;
  }
  return best;
}

Slip slip_of(unsigned slips, bool is_motion) {
  constexpr int in_r = 2;
  constexpr int in_q = 3;
  std::vector<Slip> all;
  if ((slips & swapped) != 0) all.push_back(Slip::of(Bug::q_and_r_swapped));
  if ((slips & in_degrees) != 0)
    all.push_back(
        Slip::of(Bug::degrees_for_radians, is_motion ? DegreesForm::turn_sigma : DegreesForm::bearing_sigma));
  if ((slips & unsquared) != 0) all.push_back(Slip::of(Bug::sigma_as_variance, is_motion ? in_q : in_r));
  if ((slips & without_dt) != 0) all.push_back(Slip::of(Bug::noise_without_dt));
  for (std::size_t i = 1; i < all.size(); ++i) all[0].words += " " + all[i].words;
  return all[0];
}

bool is_round(double value) {
  return std::abs(parse_number(format_number(value, 2)).value_or(0) - value) <= 1e-4 * value;
}

/// One round number, as in R = 0.1 I, is easily hit by chance.
bool is_beyond_chance(unsigned slips, const Eigen::VectorXd& variances) {
  return (slips & in_degrees) != 0 || variances.maxCoeff() > 1.01 * variances.minCoeff() ||
         !(is_round(variances[0]) || is_round(std::sqrt(variances[0])));
}

/// Whether the user has said which sigmas are meant, in place of the log's.
bool states_sigmas(const LogData& log, Role role) {
  Parameters suggested;
  suggested.apply(log.log().suggestions);
  return std::ranges::any_of(log.parameters().differences_from(suggested),
                             [&](const auto& entry) { return parameter(entry.first).role == role; });
}

void compare_sensor_noises(const LogData& log, const UpdateCheck& update, NewLandmarkCheck& births,
                           std::vector<std::string>& notes) {
  if (!births.knows_noise() || births.right().noise != BirthModel::Noise::constant) return;
  const Eigen::VectorXd in_updates = update.theirs().variances.head(log.reading_size);
  const Eigen::VectorXd in_births = births.right().variances.head(log.reading_size);
  if (in_births.isApprox(in_updates, 0.02) || log.reading_size == 1) return;
  if (are_alike(in_births, in_updates.reverse())) {
    births.blame_noise(update.theirs().variances,
                       {"", "A new landmark's R has its two variances in the wrong order."});
  } else if (are_alike(in_births, in_updates.cwiseSqrt())) {
    births.blame_noise(update.theirs().variances, {std::string(name_of(Bug::sigma_as_variance)),
                                                   "σ stands where σ² belongs in a new landmark's R."});
  } else {
    notes.push_back("New landmarks use a different sensor noise from updates: " +
                    describe_sigmas(log.reading_names, in_births) + ".");
  }
}

}  // namespace

void blame_misread_sigmas(const Recording& recording, PredictCovariance& covariance, UpdateCheck& update,
                          NewLandmarkCheck& births, std::vector<std::string>& notes) {
  const LogData& log = recording.log();
  const NoiseForm form = covariance.right().form;
  const StatedNoise motion = stated_motion_noise(log, covariance.knows_noise() ? form : NoiseForm());
  const Vector3 of_sensor = log.sensor->measure({}).noise.diagonal();
  StatedNoise sensor{log.reading_names, of_sensor.head(log.reading_size)};
  Eigen::VectorXd motion_as_sensor = motion.variances;
  Eigen::VectorXd read_sensor = update.theirs().variances.head(log.reading_size);
  if (const int row = update.theirs().only_row; row >= 0) {
    sensor = {{log.reading_names[row]}, of_sensor.segment(row, 1)};
    read_sensor = update.theirs().variances.segment(row, 1);
    if (motion.variances.size() > row) motion_as_sensor = motion.variances.segment(row, 1);
  }
  const bool knows_sensor = update.knows_noise() && update.theirs().noise == UpdateModel::Noise::constant;
  const unsigned in_sensor = knows_sensor ? slips_between(sensor, motion_as_sensor, read_sensor, 1) : 0;
  const double period = log.has_rates && form.kind < NoiseForm::Kind::pose ? log.period : 1;
  const unsigned in_motion =
      covariance.knows_noise()
          ? slips_between(motion, of_sensor.head(log.reading_size), covariance.right().variances, period)
          : 0;
  const auto blames = [&](unsigned slips, bool is_motion, const Eigen::VectorXd& stated) {
    if (slips == 0 || slip_of(slips, is_motion).is_allowed(log.allowances)) return false;
    const bool is_sure = is_beyond_chance(slips, stated) ||
                         states_sigmas(log, is_motion ? Role::motion_noise : Role::sensor_noise) ||
                         (in_motion & in_sensor) != 0;
    notes.push_back(
        std::string(is_motion ? "Your motion" : "Your sensor") + " sigmas are exactly what " +
        slip_of(slips, is_motion).name + " makes of the stated ones. " +
        (is_sure ? "If you chose them, give them as parameters." : "That is no mistake if you chose them."));
    return is_sure;
  };
  if (knows_sensor && update.theirs().only_row < 0) compare_sensor_noises(log, update, births, notes);
  if (blames(in_motion, true, motion.variances))
    covariance.blame_noise(motion.variances, slip_of(in_motion, true));
  if (blames(in_sensor, false, sensor.variances)) update.blame_noise(of_sensor, slip_of(in_sensor, false));
}

}  // namespace slamscope::checking::stages
