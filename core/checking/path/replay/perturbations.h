#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/checking/path/hypothesis.h"

// The ways in which a perturbed stage can bend each stage of the filter. Together they span most slips of the
// pen.
namespace slamscope::checking {

struct MeanPerturbation {
  enum {
    distance,
    turn,
    swing,
    drift,
    creep,
    spin,
    x_by_x,
    x_by_y,
    y_by_x,
    y_by_y,
    unbent_jacobian,
    swing_in_g
  };
};
struct CovariancePerturbation {
  enum { x_by_x, x_by_y, y_by_x, y_by_y, inflation, transposed, unturned, q_xy, q_heading, g_x, g_y, cross };
};
struct InnovationPerturbation {
  enum {
    range_scale,
    range_bias,
    bearing_scale,
    bearing_bias,
    ahead,
    left,
    range_sign,
    bearing_sign,
    heading,
    expected_range
  };
};
struct GainPerturbation {
  enum {
    gain,
    shrink,
    turn,
    range_xy,
    bearing_xy,
    range_theta,
    bearing_theta,
    range_map,
    bearing_map,
    s_xy,
    s_p,
    joseph_gain
  };
};
struct LandmarkPerturbation {
  enum {
    range_scale,
    bearing_bias,
    bearing_scale,
    ahead,
    heading,
    by_heading,
    cross,
    along,
    across,
    unturned
  };
};

/// What each of a stage's perturbations looks like, in the order of its enum.
[[nodiscard]] std::span<const std::string_view> perturbations_of(Stage stage);
/// The stages that this filter has.
[[nodiscard]] std::vector<Stage> stages_in(const FilterHypothesis& hypothesis);

/// The way to integrate that the perturbed stage only copies, by swinging the step through half of its turn.
[[nodiscard]] std::optional<int> copied_integration(const FilterHypothesis& hypothesis);
/// The perturbed stage's stage, unless it copies a choice or its perturbations hardly turn, and only soak up
/// a poor fit.
[[nodiscard]] Stage bent_place(const FilterHypothesis& hypothesis);

/// A perturbation's value for a term that is left out, or has the wrong sign. No slope leads there from 0.
struct WholeSlip {
  Stage place;
  int perturbation;
  double value;
};
[[nodiscard]] std::span<const WholeSlip> whole_slips();

/// A dozen perturbations at once can bend a fit anywhere, while a slip of the pen turns no more than these.
inline constexpr std::size_t most_single_perturbations = 3;

}  // namespace slamscope::checking
