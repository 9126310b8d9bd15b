#pragma once

#include <string>
#include <string_view>

#include "core/checking/stage.h"

// The one list of the bugs that have a name, and of the forms in which each is made. Forms count from 1.
namespace slamscope::checking {

/// The first eight are those of `filter.mistake`, in its order.
struct Bug {
  enum Id : std::uint8_t {
    no_angle_wrap,
    no_cross_covariance_predict,
    no_pose_term_in_new_landmark,
    jacobian_after_move,
    bearing_jacobian_sign,
    sigma_as_variance,
    noise_without_dt,
    no_sensor_offset,
    motion_jacobian,
    measurement_jacobian,
    jacobian_at_old_pose,
    gains_summed,
    motion_lost,
    q_and_r_swapped,
    degrees_for_radians,
    ids_off_by_one,
    covariance_never_updated,
    no_process_noise,
    first_sighting_twice,
    sightings_skipped,
    expected_reading,
    matrix_algebra,
    count
  };
};

struct WrapForm {
  enum { raw_prediction = 1, wrapped_prediction, raw_heading, positive_heading, wrapped_apart };
};
struct NewLandmarkForm {
  enum { no_pose_term = 1, not_in_own_block, not_in_cross };
};
struct AfterMoveForm {
  enum { everything = 1, only_f, f_and_g };
};
struct OldPoseForm {
  enum { h_before_predict = 1, all_before_predict, h_before_updates, all_before_updates };
};
struct SummedForm {
  enum { subtracted = 1, multiplied, last_only };
};
/// The forms after these misread a sigma.
struct DegreesForm {
  enum {
    bearing_shrunk = 1,
    bearing_grown,
    turn_shrunk,
    turn_grown,
    heading_shrunk,
    both_sigmas,
    bearing_sigma,
    turn_sigma
  };
};
struct IdForm {
  enum { next_wrapping = 1, previous_wrapping, next, previous };
};
struct FrozenForm {
  enum { by_update = 1, at_all };
};
struct SkippedForm {
  enum { all_but_last = 1, all_but_first, all };
};
struct ExpectedForm {
  enum { atan = 1, swapped, reversed, no_heading, heading_added, squared_range };
};
/// The first two are in predict, and the rest in the update.
struct AlgebraForm {
  enum { untransposed_f = 1, f_by_elements, uninverted_s, s_by_elements, p_by_elements };
};

[[nodiscard]] std::string_view name_of(Bug::Id bug);
[[nodiscard]] int form_count(Bug::Id bug);
[[nodiscard]] Stage stage_of(Bug::Id bug, int form);
/// A sentence on the bug in this form.
[[nodiscard]] std::string describe(Bug::Id bug, int form);
/// Whether `filter.mistake` can make it, as `filter.mistake_form` = form − 1.
[[nodiscard]] bool is_a_setting(Bug::Id bug, int form);

/// Whether it only puts other numbers in the place of the sigmas, so that a fit of the sigmas hides it.
[[nodiscard]] bool misreads_sigmas(Bug::Id bug, int form);

}  // namespace slamscope::checking
