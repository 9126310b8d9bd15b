#include "core/checking/bugs.h"

#include "core/checking/subject.h"
#include "core/checking/typos.h"
#include "core/filter/mistake_catalogue.h"
#include "core/math/angle.h"

namespace slamscope::checking {
namespace {

struct BugRow {
  std::string_view name;
  Place place;
  std::vector<std::string_view> forms;  ///< a sentence on each
};

const BugRow& bug_row(Bug::Id bug) {
  constexpr Place spread = Place::predict_covariance;
  constexpr std::string_view unwrapped = "The bearing innovation is not wrapped.";
  constexpr std::string_view after = "The motion Jacobians are taken at the pose after the move.";
  constexpr std::string_view sign = "∂bearing/∂θ has the wrong sign.";
  constexpr std::string_view no_dt = "Velocity noise is not scaled by dt².";
  constexpr std::string_view summed =
      "Every sighting's gain is taken from the same P, and the corrections are summed, so that an error is "
      "corrected once for each sighting.";
  constexpr std::string_view swapped =
      "Q and R are swapped: the motion has the sensor's noise, and the reverse.";
  constexpr std::string_view next = "Each sighting is compared with the landmark after its own.";
  constexpr std::string_view previous = "Each sighting is compared with the landmark before its own.";
  static const std::array<BugRow, Bug::count> rows{{
      {"no_angle_wrap", Place::innovation, {unwrapped, unwrapped, unwrapped, unwrapped}},
      {"no_cross_covariance_predict", spread, {"Predict updates only the pose block of P."}},
      {"no_pose_term_in_new_landmark",
       Place::new_landmark,
       {"A new landmark's covariance leaves out the pose's uncertainty.",
        "A new landmark's own block of P leaves out the pose's uncertainty.",
        "A new landmark gets no cross-covariance with the pose and the map."}},
      {"jacobian_after_move",
       spread,
       {after, "The motion Jacobian F is taken at the pose after the move.", after}},
      {"bearing_jacobian_sign", Place::gain, {sign, sign}},
      {"sigma_as_variance",
       Place::gain,
       {"σ stands where σ² belongs, in Q and in R.", "σ stands where σ² belongs in R.",
        "σ stands where σ² belongs in Q.", "σ stands where σ² belongs, in Q, in R and in the first P."}},
      {"noise_without_dt", spread, {no_dt, no_dt}},
      {"no_sensor_offset", Place::innovation, {"The sensor's offset from the pose is ignored."}},
      {"motion_jacobian", spread, {}},
      {"measurement_jacobian", Place::gain, {}},
      {"jacobian_at_old_pose",
       Place::gain,
       {"H is taken at the pose before predict.",
        "H and the expected reading are taken at the pose before predict.",
        "H is taken at the predicted pose, although earlier sightings have moved it since.",
        "H and the innovation are taken at the predicted pose, although earlier sightings have moved it "
        "since."}},
      {"gains_summed", Place::gain, {summed, summed, summed}},
      {"motion_lost",
       Place::predict_mean,
       {"A sighting moves the clock on without a predict, so the motion up to it is lost."}},
      {"q_and_r_swapped", Place::gain, {swapped, swapped}},
      {"degrees_for_radians",
       Place::innovation,
       {"Bearings in radians are converted as if they were degrees.", "Bearings are used in degrees.",
        "Turns in radians are converted as if they were degrees.", "Turns are used in degrees.",
        "The step's sine and cosine take the heading as degrees.",
        "The sigmas of the turn and of the bearing are used in degrees.", "σ bearing is used in degrees.",
        "The turn's sigma is used in degrees."}},
      {"ids_off_by_one", Place::innovation, {next, previous, next, previous}},
      {"covariance_never_updated",
       Place::gain,
       {"The update never changes P.", "P keeps its first value: neither predict nor update changes it."}},
      {"no_process_noise", spread, {"Predict adds no noise to P."}},
      {"first_sighting_twice",
       Place::new_landmark,
       {"The sighting that adds a landmark also updates it, and so counts twice."}},
      {"sightings_skipped",
       Place::innovation,
       {"Only the last sighting of each frame updates the state.",
        "Only the first sighting of each frame updates the state.", "No sighting ever changes the pose."}},
      {"expected_reading",
       Place::innovation,
       {"The expected bearing uses atan(Δy/Δx), which is off by π where Δx < 0. Use atan2.",
        "The expected bearing has atan2's arguments swapped.",
        "The expected bearing points from the landmark to the robot.",
        "The expected bearing leaves out the robot's heading.",
        "The expected bearing adds the robot's heading, and should subtract it.",
        "The expected range lacks its square root."}},
      {"matrix_algebra",
       Place::gain,
       {"Predict has F P F, without the transpose.", "Predict multiplies F, P and Fᵀ element by element.",
        "The gain has S in place of its inverse.", "The gain inverts S element by element.",
        "The update multiplies I − K H and P element by element."}},
  }};
  return rows[bug];
}

/// Calls `change(sigma, is_angle)` for the sigmas of the motion.
template <typename Change>
void change_motion_sigmas(Numbers& numbers, const Subject& subject, const Change& change) {
  for (int i = 0; i < 3; ++i) {
    change(numbers[Number::control + i], subject.control_is_angle[i]);
    change(numbers[Number::pose_noise + i], i == 2);
  }
  change(numbers[Number::slip], false);
}

}  // namespace

std::string_view name_of(Bug::Id bug) { return bug_row(bug).name; }

int form_count(Bug::Id bug) {
  if (bug == Bug::motion_jacobian) return motion_typo_count();
  if (bug == Bug::measurement_jacobian) return measurement_typo_count();
  return static_cast<int>(bug_row(bug).forms.size());
}

Place place_of(Bug::Id bug, int form) {
  if (bug == Bug::sigma_as_variance && form == 3) return Place::predict_covariance;
  if (bug == Bug::matrix_algebra && form <= AlgebraForm::f_by_elements) return Place::predict_covariance;
  if (bug != Bug::degrees_for_radians || form < DegreesForm::turn_shrunk) return bug_row(bug).place;
  if (form < DegreesForm::both_sigmas) return Place::predict_mean;
  return form == DegreesForm::turn_sigma ? Place::predict_covariance : Place::gain;
}

std::string describe(Bug::Id bug, int form) {
  if (bug == Bug::motion_jacobian) return describe_motion_typo(form);
  if (bug == Bug::measurement_jacobian) return describe_measurement_typo(form);
  return std::string(bug_row(bug).forms[form - 1]);
}

bool is_a_setting(Bug::Id bug, int form) {
  const MistakeInfo* const mistake = find_mistake(name_of(bug));
  return mistake != nullptr && form <= mistake->forms;
}

bool misreads_sigmas(Bug::Id bug, int form) {
  return bug == Bug::sigma_as_variance || bug == Bug::noise_without_dt || bug == Bug::q_and_r_swapped ||
         bug == Bug::no_process_noise ||
         (bug == Bug::degrees_for_radians && form >= DegreesForm::both_sigmas);
}

Numbers misread(const Numbers& meant, Bug::Id bug, int form, const Subject& subject) {
  Numbers read = meant;
  if (bug == Bug::sigma_as_variance) {
    for (int i = Number::start_sigma; i < Number::vague; ++i) {
      const bool is_alpha = i >= Number::alpha && i < Number::range;
      if (Number::is_motion(i) ? form != 2 && !is_alpha : Number::is_sensor(i) ? form != 3 : form == 4)
        read[i] = std::sqrt(meant[i]);
    }
  } else if (bug == Bug::noise_without_dt && subject.has_rates) {
    for (int i = Number::control; i < (form == 1 ? Number::pose_noise : Number::slip); ++i)
      read[i] /= subject.period;
  } else if (bug == Bug::no_process_noise) {
    std::fill(read.begin() + Number::control, read.begin() + Number::range, 0);
  } else if (bug == Bug::q_and_r_swapped) {
    change_motion_sigmas(read, subject, [&](double& sigma, bool is_angle) {
      if (sigma > 0) sigma = meant[is_angle ? Number::bearing : Number::range];
    });
    const bool on_pose = subject.given.choice[Choice::noise] == Noise::pose;
    const int first = on_pose ? Number::pose_noise : Number::control;
    const int turn = on_pose || subject.control_is_angle[2] ? 2 : 1;
    read[Number::range] = meant[first + (!on_pose && subject.control_is_angle[0] ? 1 : 0)];
    read[Number::bearing] = meant[first + (form == 1 ? turn : 1)];
  } else if (bug == Bug::degrees_for_radians) {
    if (form != DegreesForm::turn_sigma) read[Number::bearing] = degrees(meant[Number::bearing]);
    change_motion_sigmas(read, subject, [&](double& sigma, bool is_angle) {
      if (is_angle && form != DegreesForm::bearing_sigma) sigma = degrees(sigma);
    });
  }
  return read;
}

}  // namespace slamscope::checking
