#include "core/checking/path/replay/perturbations.h"

#include <algorithm>
#include <cmath>

namespace slamscope::checking {
namespace {

constexpr double least_turn = 0.003;  // of a perturbation that means something

}  // namespace

std::span<const std::string_view> perturbations_of(Stage stage) {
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
  static constexpr std::array<std::span<const Words>, 6> stages{{{}, mean, spread, innovation, gain, birth}};
  return stages[static_cast<std::size_t>(stage)];
}

std::optional<int> copied_integration(const FilterHypothesis& hypothesis) {
  const bool is_euler = hypothesis.choice[Choice::integration] == Integration::euler;
  if (std::abs(hypothesis.perturbation(Stage::predict_mean, MeanPerturbation::swing) -
               (is_euler ? 0.5 : -0.5)) > 0.02)
    return std::nullopt;
  for (int perturbation = 0; perturbation < MeanPerturbation::unbent_jacobian; ++perturbation) {
    if (perturbation != MeanPerturbation::swing &&
        std::abs(hypothesis.perturbation(Stage::predict_mean, perturbation)) > least_turn)
      return std::nullopt;
  }
  return is_euler ? Integration::midpoint : Integration::euler;
}

Stage bent_place(const FilterHypothesis& hypothesis) {
  const bool is_turned =
      std::any_of(hypothesis.number.begin() + Number::perturbation, hypothesis.number.end(),
                  [](double perturbation) { return std::abs(perturbation) > least_turn; });
  return is_turned && !copied_integration(hypothesis) ? hypothesis.perturbed_stage : Stage::none;
}

std::span<const WholeSlip> whole_slips() {
  static constexpr auto slips =
      std::to_array<WholeSlip>({{Stage::predict_covariance, CovariancePerturbation::transposed, 1},
                                {Stage::predict_covariance, CovariancePerturbation::unturned, 1},
                                {Stage::predict_covariance, CovariancePerturbation::cross, -1},
                                {Stage::innovation, InnovationPerturbation::bearing_scale, -2},
                                {Stage::innovation, InnovationPerturbation::range_sign, -2},
                                {Stage::innovation, InnovationPerturbation::bearing_sign, -2},
                                {Stage::gain, GainPerturbation::shrink, -2},
                                {Stage::gain, GainPerturbation::s_xy, -1},
                                {Stage::gain, GainPerturbation::gain, -0.5},
                                {Stage::gain, GainPerturbation::joseph_gain, -0.5},
                                {Stage::new_landmark, LandmarkPerturbation::heading, -1},
                                {Stage::new_landmark, LandmarkPerturbation::bearing_scale, -2},
                                {Stage::new_landmark, LandmarkPerturbation::unturned, 1}});
  return slips;
}

std::vector<Stage> stages_in(const FilterHypothesis& hypothesis) {
  std::vector<Stage> places = {Stage::predict_mean, Stage::predict_covariance, Stage::innovation,
                               Stage::gain};
  if (hypothesis.maps()) places.push_back(Stage::new_landmark);
  return places;
}

}  // namespace slamscope::checking
