#pragma once

#include "core/checking/stages/kalman_update.h"

namespace slamscope::checking::stages {

/// Tests an innovation without knowing H. Any Kalman update, even with a wrong H, has
///   Δxᵀ (K R Kᵀ)⁺ Δx = νᵀ R⁻¹ ν, where K R Kᵀ = ΔP P⁻¹ P⁺,
/// so x and P alone give the size of the innovation that was used.
struct InnovationSize {
  std::size_t record = 0;
  Eigen::ArrayXd taken;  ///< the share of P that the update takes away, along each axis that it changes
  Eigen::ArrayXd moved;  ///< Δx along those axes, in σ
  Vector3 squares = Vector3::Zero();  ///< of the right innovation's rows, summed over the matches
  bool is_exact = true;               ///< else several sightings may have been taken in turn

  /// νᵀ R⁻¹ ν, if the correction is `of_step` times a Kalman update's, and ΔP `of_change` times.
  [[nodiscard]] double measured(double of_step = 1, double of_change = 1) const {
    return ((moved / of_step).square() / (taken / of_change * (1 - taken / of_change))).sum();
  }
};

/// `lines` are the right ones. Empty unless the record is a Kalman update for some H other than theirs.
[[nodiscard]] std::optional<InnovationSize> measure_innovation(const Recording& recording,
                                                               const Transition& transition,
                                                               const Matches& matches,
                                                               const std::vector<LinearMatch>& lines);

/// The records whose size no R explains, with or without a factor on K.
[[nodiscard]] std::vector<std::size_t> records_of_wrong_size(const std::vector<InnovationSize>& sizes,
                                                             int rows);

}  // namespace slamscope::checking::stages
