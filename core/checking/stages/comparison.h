#pragma once

#include <algorithm>
#include <cmath>

#include "core/checking/stages/recording.h"

// A user's state after one stage, set against the right one.
namespace slamscope::checking::stages {

enum class Verdict : std::uint8_t {
  none,  ///< nothing to compare, or rounding could have left anything
  right,
  wrong,
  unexplained,  ///< it differs, and the trace does not show that this stage is the cause
};

/// A stage must be right to this share of what it changes. That admits Jacobians by finite differences.
inline constexpr double relative_tolerance = 3e-5;

struct Tolerance {
  Eigen::VectorXd mean;
  Eigen::VectorXd change;  ///< √|ΔP| of each state
  Eigen::VectorXd size;    ///< √|P|
  double relative = relative_tolerance;
  double rounding = 0;

  /// Sets `change` and `size`.
  void measure(const Gaussian& before, const Gaussian& after);
  [[nodiscard]] double of(int i, int j) const {
    return relative * change[i] * change[j] + rounding * size[i] * size[j] + 1e-20;
  }
};

/// The entry that is furthest outside its tolerance.
struct Mismatch {
  double ratio = 0;  ///< over 1 is wrong
  int row = 0;
  int column = -1;  ///< negative in x

  [[nodiscard]] bool is_wrong() const { return ratio > 1; }
};

struct Comparison {
  Gaussian right;
  Tolerance tolerance;
  Mismatch mean;
  Mismatch covariance;

  /// Sets both mismatches, once `right` and `tolerance` are set. The angles in `right` move to within π of
  /// theirs, and a wall takes the same one of its two forms.
  void compare_with(const Gaussian& theirs, const StateLayout& layout);
  [[nodiscard]] double mean_ratio(const Gaussian& theirs, int i) const;
  [[nodiscard]] double covariance_ratio(const Gaussian& theirs, int i, int j) const;
  /// Programs treat a P that is not symmetric in different ways, all of them right. `growth` is by how much
  /// the stage can enlarge that.
  [[nodiscard]] bool is_due_to_asymmetry(const Gaussian& before, const Gaussian& theirs, double growth) const;
};

/// How a model fares on a sample of records.
class Score {
 public:
  void add(const Mismatch& mismatch) {
    ++(mismatch.is_wrong() ? wrong_ : right_);
    misfit_ += std::log(std::clamp(mismatch.ratio, 1.0, 1e30));
  }
  [[nodiscard]] int right() const { return right_; }
  [[nodiscard]] int wrong() const { return wrong_; }
  [[nodiscard]] bool holds() const { return wrong_ == 0 && right_ > 0; }
  /// The mean logarithm of how far the records are outside their tolerance.
  [[nodiscard]] double misfit() const { return right_ + wrong_ > 0 ? misfit_ / (right_ + wrong_) : 100; }

 private:
  int right_ = 0;
  int wrong_ = 0;
  double misfit_ = 0;
};

/// A way to get a stage wrong.
struct Slip {
  std::string name = {};   ///< of the mistake; may be empty
  std::string words = {};  ///< a sentence, in which each # stands for a fitted number
  std::optional<std::pair<Bug::Id, int>> listed = std::nullopt;

  [[nodiscard]] static Slip of(Bug::Id bug, int form = 1) {
    return {std::string(name_of(bug)), describe(bug, form), std::pair(bug, form)};
  }
  [[nodiscard]] Slip with_numbers(const Vector3& numbers) const;
  [[nodiscard]] bool is_allowed(const Allowances& allowances) const {
    return listed ? allowances.allows(listed->first, listed->second) : allowances.allows(name);
  }
};

/// What the check of one stage has found.
struct StageResult {
  std::vector<Verdict> verdicts;     ///< one for each record
  std::optional<Slip> slip;          ///< that repeats what the user's stage does
  std::vector<std::string> choices;  ///< each completes "It …"
  std::string doubt;                 ///< why records are unexplained, as the end of a sentence

  [[nodiscard]] std::size_t count(Verdict verdict) const { return std::ranges::count(verdicts, verdict); }
  [[nodiscard]] std::vector<std::size_t> records(Verdict verdict) const;
};

}  // namespace slamscope::checking::stages
