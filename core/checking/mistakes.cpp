#include "core/checking/mistakes.h"

#include <vector>

#include "core/checking/typos.h"
#include "core/filter/mistake_catalogue.h"

namespace slamscope::checking {
namespace {

struct BugRow {
  std::string_view name;
  Stage stage;
  std::vector<std::string_view> forms;  ///< a sentence on each
};

const BugRow& bug_row(Bug::Id bug) {
  constexpr Stage spread = Stage::predict_covariance;
  // The first eight are also settings of the filter, and have their names and first sentences from there.
  const auto setting = [](Bug::Id id, Stage stage, std::vector<std::string_view> other_forms = {}) {
    const MistakeInfo& mistake = known_mistakes()[id];
    other_forms.insert(other_forms.begin(), mistake.what);
    for (std::string_view& form : other_forms) form = form.empty() ? mistake.what : form;
    return BugRow{mistake.name, stage, std::move(other_forms)};
  };
  constexpr std::string_view summed =
      "Every sighting's gain is taken from the same P, and the corrections are summed, so that an error is "
      "corrected once for each sighting.";
  constexpr std::string_view swapped =
      "Q and R are swapped: the motion has the sensor's noise, and the reverse.";
  constexpr std::string_view next = "Each sighting is compared with the landmark after its own.";
  constexpr std::string_view previous = "Each sighting is compared with the landmark before its own.";
  static const std::array<BugRow, Bug::count> rows{{
      setting(Bug::no_angle_wrap, Stage::innovation,
              {"", "", "",
               "The reading and the expected bearing are each wrapped, but their difference is not."}),
      setting(Bug::no_cross_covariance_predict, spread),
      setting(Bug::no_pose_term_in_new_landmark, Stage::new_landmark,
              {"A new landmark's own block of P leaves out the pose's uncertainty.",
               "A new landmark gets no cross-covariance with the pose and the map."}),
      setting(Bug::jacobian_after_move, spread,
              {"The motion Jacobian F is taken at the pose after the move.", ""}),
      setting(Bug::bearing_jacobian_sign, Stage::gain, {""}),
      setting(Bug::sigma_as_variance, Stage::gain,
              {"σ stands where σ² belongs in R.", "σ stands where σ² belongs in Q.",
               "σ stands where σ² belongs, in Q, in R and in the first P."}),
      setting(Bug::noise_without_dt, spread, {""}),
      setting(Bug::no_sensor_offset, Stage::innovation),
      {"motion_jacobian", spread, {}},
      {"measurement_jacobian", Stage::gain, {}},
      {"jacobian_at_old_pose",
       Stage::gain,
       {"H is taken at the pose before predict.",
        "H and the expected reading are taken at the pose before predict.",
        "H is taken at the predicted pose, although earlier sightings have moved it since.",
        "H and the innovation are taken at the predicted pose, although earlier sightings have moved it "
        "since."}},
      {"gains_summed", Stage::gain, {summed, summed, summed}},
      {"motion_lost",
       Stage::predict_mean,
       {"A sighting moves the clock on without a predict, so the motion up to it is lost."}},
      {"q_and_r_swapped", Stage::gain, {swapped, swapped}},
      {"degrees_for_radians",
       Stage::innovation,
       {"Bearings in radians are converted as if they were degrees.", "Bearings are used in degrees.",
        "Turns in radians are converted as if they were degrees.", "Turns are used in degrees.",
        "The step's sine and cosine take the heading as degrees.",
        "The sigmas of the turn and of the bearing are used in degrees.", "σ bearing is used in degrees.",
        "The turn's sigma is used in degrees."}},
      {"ids_off_by_one", Stage::innovation, {next, previous, next, previous}},
      {"covariance_never_updated",
       Stage::gain,
       {"The update never changes P.", "P keeps its first value: neither predict nor update changes it."}},
      {"no_process_noise", spread, {"Predict adds no noise to P."}},
      {"first_sighting_twice",
       Stage::new_landmark,
       {"The sighting that adds a landmark also updates it, and so counts twice."}},
      {"sightings_skipped",
       Stage::innovation,
       {"Only the last sighting of each frame updates the state.",
        "Only the first sighting of each frame updates the state.", "No sighting ever changes the pose."}},
      {"expected_reading",
       Stage::innovation,
       {"The expected bearing uses atan(Δy/Δx), which is off by π where Δx < 0. Use atan2.",
        "The expected bearing has atan2's arguments swapped.",
        "The expected bearing points from the landmark to the robot.",
        "The expected bearing leaves out the robot's heading.",
        "The expected bearing adds the robot's heading, and should subtract it.",
        "The expected range lacks its square root."}},
      {"matrix_algebra",
       Stage::gain,
       {"Predict has F P F, without the transpose.", "Predict multiplies F, P and Fᵀ element by element.",
        "The gain has S in place of its inverse.", "The gain inverts S element by element.",
        "The update multiplies I − K H and P element by element."}},
  }};
  return rows[bug];
}

}  // namespace

std::string_view name_of(Bug::Id bug) { return bug_row(bug).name; }

int form_count(Bug::Id bug) {
  if (bug == Bug::motion_jacobian) return motion_typo_count();
  if (bug == Bug::measurement_jacobian) return measurement_typo_count();
  return static_cast<int>(bug_row(bug).forms.size());
}

Stage stage_of(Bug::Id bug, int form) {
  if (bug == Bug::sigma_as_variance && form == 3) return Stage::predict_covariance;
  if (bug == Bug::matrix_algebra && form <= AlgebraForm::f_by_elements) return Stage::predict_covariance;
  if (bug != Bug::degrees_for_radians || form < DegreesForm::turn_shrunk) return bug_row(bug).stage;
  if (form < DegreesForm::both_sigmas) return Stage::predict_mean;
  return form == DegreesForm::turn_sigma ? Stage::predict_covariance : Stage::gain;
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

}  // namespace slamscope::checking
