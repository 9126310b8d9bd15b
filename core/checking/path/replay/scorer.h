#pragma once

#include <limits>
#include <optional>

#include "core/checking/path/problem.h"
#include "core/checking/path/replay/window.h"

namespace slamscope::checking {

/// How a hypothesis fares on a window.
struct Trial {
  FilterHypothesis hypothesis;
  /// Theirs less ours in units of the file's rounding, a column for each row of the window.
  Eigen::MatrixXd residuals;
  /// Grows with the logarithm of each row's residual, so that an exact row counts for much.
  double misfit = 0;
  double score = 0;  ///< the misfit, and a price for each choice and bug
  /// The squared size of each group of three residuals: the pose, two of its covariance, and each landmark.
  Eigen::ArrayXXd sizes = {};
  Eigen::ArrayXd usual = {};  ///< each group's median, over the rows that follow a measurement
  bool holds = false;

  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> flat() const {
    return {residuals.data(), residuals.size()};
  }
};

/// Leaves at most `count`, the lowest score first.
void keep_best(std::vector<Trial>& trials, std::size_t count);

/// Replays hypotheses against the estimate. It counts their work, in tenths of a microsecond or so, as a
/// clock would not give the same answer twice.
class ReplayScorer {
 public:
  /// Only the estimate's first `usable_rows` count. The progress is full at `most_work`.
  ReplayScorer(const PathProblem& problem, std::size_t usable_rows, Progress progress, double most_work = 1);

  [[nodiscard]] const PathProblem& problem() const { return problem_; }
  [[nodiscard]] std::size_t row_count(const FilterHypothesis& hypothesis) const;
  /// Enough rows to tell hypotheses apart.
  [[nodiscard]] std::size_t opening_rows(const FilterHypothesis& hypothesis) const;

  [[nodiscard]] Trial score(FilterHypothesis hypothesis, const Window& window);
  /// How many rows hold, from the first on.
  [[nodiscard]] std::size_t rows_held(const FilterHypothesis& hypothesis, const Window& window);
  [[nodiscard]] bool holds_throughout(const FilterHypothesis& hypothesis, const Window& window);
  void replay(const FilterHypothesis& hypothesis, const Window& window, const RowVisitor& visit);
  [[nodiscard]] std::shared_ptr<const Labels> label(const FilterHypothesis& hypothesis);

  /// Starts a stage, which may do this much work.
  void allow(double work);
  /// For a stage that is getting on: half as much again from here.
  void allow_more();
  /// Whatever a stage was allowed, it is spent once all stages together have done this much.
  void set_ceiling(double work) { ceiling_ = work; }
  [[nodiscard]] double work_to_ceiling() const { return ceiling_ - work_of_all_stages(); }
  [[nodiscard]] bool is_spent() const { return work_ > allowed_ || work_to_ceiling() < 0; }
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] double work_of_all_stages() const { return earlier_work_ + work_; }

 private:
  [[nodiscard]] int width(const Window& window) const;
  void compare(const FilterHypothesis& hypothesis, const Window& window, std::size_t index,
               const Replayed& ours, Eigen::Ref<Eigen::VectorXd> residual) const;
  [[nodiscard]] double fraction_done() const;

  const PathProblem& problem_;
  std::size_t usable_rows_;
  Progress progress_;
  double most_work_;
  double work_ = 0;
  double earlier_work_ = 0;
  double ceiling_ = std::numeric_limits<double>::infinity();
  double granted_ = 1;  ///< at the start of the stage
  double allowed_ = 1;
};

/// The largest residual that still holds. A restart adds the rounding of the row before, times the step's
/// gain.
[[nodiscard]] inline double residual_bound(const Window& window) { return window.restarts ? 6 : 1.25; }

inline constexpr std::size_t all_rows = -1;

}  // namespace slamscope::checking
