#include "core/checking/knobs.h"

#include <algorithm>
#include <cmath>

namespace slamscope::checking {
namespace {

constexpr double least_turn = 0.003;  // of a knob that means something

}  // namespace

const PlaceInfo& info_of(Place place) {
  using Words = std::string_view;
  static constexpr auto mean = std::to_array<Words>(
      {"a wrong scale on the distance", "a wrong scale on the turn",
       "a step along the heading after the turn", "a step at an angle to the heading",
       "a constant added to the distance", "a constant added to the turn", "a wrong step in x",
       "a wrong step in x", "a wrong step in y", "a wrong step in y", "", ""});
  static constexpr auto spread = std::to_array<Words>(
      {"a wrong ∂x/∂θ", "a wrong ∂x/∂θ", "a wrong ∂y/∂θ", "a wrong ∂y/∂θ", "a factor on F P Fᵀ",
       "a transposed F", "noise that does not turn with the robot", "a wrong x–y term in Q",
       "a wrong heading term in Q", "a wrong x row in G", "a wrong y row in G", "lost correlations"});
  static constexpr auto innovation = std::to_array<Words>(
      {"a wrong scale on the range", "a constant added to the range", "a wrong scale or sign on the bearing",
       "a constant added to the bearing", "a misplaced sensor", "a misplaced sensor",
       "a factor on the range's innovation", "a factor on the bearing's innovation",
       "a wrong heading term in the expected bearing", "a wrong scale on the expected range"});
  static constexpr auto gain = std::to_array<Words>(
      {"a factor on K", "a wrong update of P", "a factor on the heading's correction",
       "a wrong range row in H", "a wrong bearing row in H", "a wrong ∂range/∂θ", "a wrong ∂bearing/∂θ",
       "wrong landmark columns in H", "wrong landmark columns in H", "a diagonal S", "a wrong H P Hᵀ in S",
       "a factor on K"});
  static constexpr auto birth = std::to_array<Words>(
      {"a wrong scale on its range", "a constant added to its bearing",
       "a wrong scale or sign on its bearing", "a misplaced sensor", "a wrong heading term in its position",
       "a wrong heading column in G_p", "a wrong cross-covariance", "a wrong range column in G_z",
       "a wrong bearing column in G_z", "R in place of G_z R G_zᵀ"});
  static constexpr std::array<PlaceInfo, 6> places{{
      {"", "", "", {}},
      {"predict_mean", "predict's mean", "Check the motion equations.", mean},
      {"predict_covariance", "predict's covariance", "Check F, G and P ← F P Fᵀ + G M Gᵀ.", spread},
      {"innovation", "the innovation", "Check the expected reading and z − ẑ.", innovation},
      {"gain", "the gain", "Check H, S = H P Hᵀ + R, K = P Hᵀ S⁻¹ and the update of P.", gain},
      {"new_landmark", "a new landmark", "Check its position, its covariance and its cross-covariance.",
       birth},
  }};
  return places[static_cast<std::size_t>(place)];
}

std::optional<int> copied_integration(const Theory& theory) {
  const bool is_euler = theory.choice[Choice::integration] == Integration::euler;
  if (std::abs(theory.knob(Place::predict_mean, MeanKnob::swing) - (is_euler ? 0.5 : -0.5)) > 0.02)
    return std::nullopt;
  for (int knob = 0; knob < MeanKnob::unbent_jacobian; ++knob) {
    if (knob != MeanKnob::swing && std::abs(theory.knob(Place::predict_mean, knob)) > least_turn)
      return std::nullopt;
  }
  return is_euler ? Integration::midpoint : Integration::euler;
}

Place bent_place(const Theory& theory) {
  const bool is_turned = std::any_of(theory.number.begin() + Number::knob, theory.number.end(),
                                     [](double knob) { return std::abs(knob) > least_turn; });
  return is_turned && !copied_integration(theory) ? theory.probe : Place::none;
}

std::span<const Slip> whole_slips() {
  static constexpr auto slips = std::to_array<Slip>({{Place::predict_covariance, SpreadKnob::transposed, 1},
                                                     {Place::predict_covariance, SpreadKnob::unturned, 1},
                                                     {Place::predict_covariance, SpreadKnob::cross, -1},
                                                     {Place::innovation, InnovationKnob::bearing_scale, -2},
                                                     {Place::innovation, InnovationKnob::range_sign, -2},
                                                     {Place::innovation, InnovationKnob::bearing_sign, -2},
                                                     {Place::gain, GainKnob::shrink, -2},
                                                     {Place::gain, GainKnob::s_xy, -1},
                                                     {Place::gain, GainKnob::gain, -0.5},
                                                     {Place::gain, GainKnob::joseph_gain, -0.5},
                                                     {Place::new_landmark, BirthKnob::heading, -1},
                                                     {Place::new_landmark, BirthKnob::bearing_scale, -2},
                                                     {Place::new_landmark, BirthKnob::unturned, 1}});
  return slips;
}

std::vector<Place> places_in(const Theory& theory) {
  std::vector<Place> places = {Place::predict_mean, Place::predict_covariance, Place::innovation,
                               Place::gain};
  if (theory.maps()) places.push_back(Place::new_landmark);
  return places;
}

}  // namespace slamscope::checking
