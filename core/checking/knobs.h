#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/checking/theory.h"

// The ways in which a probe can bend each stage of the filter. Together they span most slips of the pen.
namespace slamscope::checking {

struct MeanKnob {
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
struct SpreadKnob {
  enum { x_by_x, x_by_y, y_by_x, y_by_y, inflation, transposed, unturned, q_xy, q_heading, g_x, g_y, cross };
};
struct InnovationKnob {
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
struct GainKnob {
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
struct BirthKnob {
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

struct PlaceInfo {
  std::string_view name;   ///< in JSON
  std::string_view words;  ///< such as "predict's mean"
  std::string_view advice;
  std::span<const std::string_view> knobs;  ///< what each looks like, in the order of its enum
};

[[nodiscard]] const PlaceInfo& info_of(Place place);
/// The stages that this filter has.
[[nodiscard]] std::vector<Place> places_in(const Theory& theory);

/// The way to integrate that the probe only copies, by swinging the step through half of its turn.
[[nodiscard]] std::optional<int> copied_integration(const Theory& theory);
/// The probe's stage, unless it copies a choice or its knobs hardly turn, and only soak up a poor fit.
[[nodiscard]] Place bent_place(const Theory& theory);

/// A knob's value for a term that is left out, or has the wrong sign. No slope leads there from 0.
struct Slip {
  Place place;
  int knob;
  double value;
};
[[nodiscard]] std::span<const Slip> whole_slips();

/// A dozen knobs at once can bend a fit anywhere, while a slip of the pen turns no more than these.
inline constexpr std::size_t most_single_knobs = 3;

}  // namespace slamscope::checking
