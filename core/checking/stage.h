#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace slamscope::checking {

/// The parts of an EKF in which a bug can lie.
enum class Stage : std::uint8_t { none, predict_mean, predict_covariance, innovation, gain, new_landmark };

inline constexpr std::array all_stages = {Stage::predict_mean, Stage::predict_covariance, Stage::innovation,
                                          Stage::gain, Stage::new_landmark};

struct StageInfo {
  std::string_view name;   ///< in JSON
  std::string_view words;  ///< such as "predict's mean"
  std::string_view advice;
};

[[nodiscard]] constexpr StageInfo info_of(Stage stage) {
  constexpr std::array<StageInfo, 6> table{{
      {"", "", ""},
      {"predict_mean", "predict's mean", "Check the motion equations."},
      {"predict_covariance", "predict's covariance", "Check F, G and P ← F P Fᵀ + G M Gᵀ."},
      {"innovation", "the innovation", "Check the expected reading and z − ẑ."},
      {"gain", "the gain", "Check H, S = H P Hᵀ + R, K = P Hᵀ S⁻¹ and the update of P."},
      {"new_landmark", "a new landmark", "Check its position, its covariance and its cross-covariance."},
  }};
  return table[static_cast<std::size_t>(stage)];
}

/// A value for each stage.
template <typename Value>
class PerStage {
 public:
  Value& operator[](Stage stage) { return values_[static_cast<std::size_t>(stage) - 1]; }
  const Value& operator[](Stage stage) const { return values_[static_cast<std::size_t>(stage) - 1]; }

 private:
  std::array<Value, all_stages.size()> values_{};
};

}  // namespace slamscope::checking
