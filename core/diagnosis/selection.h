#pragma once

#include <bitset>
#include <span>

#include "core/diagnosis/suspects.h"

namespace slamscope::faults {

/// Which of the suspects a robot has.
using Accused = std::bitset<16>;

/// Chooses among suspects by the evidence for each set of them, on a quadratic picture of the cost.
///
/// An accused one may be as large as its typical size, and each of the others only as large as its tolerance,
/// so a cause must explain more than all the tolerances together could. The noise is always free.
class Selection {
 public:
  struct Solution {
    Eigen::VectorXd change;  ///< of every unknown, the noise's last
    double misfit = 0;       ///< the cost there, with its priors
    double score = 0;        ///< −log of the evidence; the least wins
  };

  /// Each cost is in the suspects' unknowns and then the noise's. `dispersion` is how many readings tell as
  /// much as one independent reading.
  Selection(const Inquiry& inquiry, std::span<const Suspect> suspects, double dispersion);

  /// Those whose sign or unit the gross search has changed. They are not in question here.
  [[nodiscard]] Accused certain() const { return certain_; }
  [[nodiscard]] Eigen::Index first_column(std::size_t suspect) const { return first_columns_[suspect]; }
  /// The change that takes an unknown back to where the user has it.
  [[nodiscard]] double way_back(Eigen::Index column) const { return way_back_[column]; }

  /// `unbounded` ones may be of any size.
  [[nodiscard]] Solution solve(const fit::Quadratic& cost, Accused accused, Accused unbounded = {}) const;
  [[nodiscard]] Eigen::MatrixXd covariance(const fit::Quadratic& cost, Accused accused) const;
  /// By adding, dropping and swapping one at a time. `leniency` is taken off every surprise.
  [[nodiscard]] Accused best(const fit::Quadratic& cost, Accused start, Accused cleared,
                             double leniency) const;

  [[nodiscard]] bool can_go_together(Accused accused) const;

 private:
  [[nodiscard]] Eigen::VectorXd precisions(Accused accused, Accused unbounded) const;

  std::span<const Suspect> suspects_;
  double dispersion_;
  std::vector<Accused> either_or_;
  Accused certain_;
  std::vector<Eigen::Index> first_columns_;
  Eigen::VectorXd way_back_;
};

}  // namespace slamscope::faults
