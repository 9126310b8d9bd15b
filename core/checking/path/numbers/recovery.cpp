#include "core/checking/path/numbers/recovery.h"

#include <algorithm>

#include "core/checking/path/numbers/covariance_scale.h"
#include "core/checking/path/numbers/misreadings.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/numbers/round_numbers.h"
#include "core/math/angle.h"

namespace slamscope::checking {
namespace {

// How near the fitted sigmas must be to a reading of the given ones, as a share of each.
constexpr double worth_a_try = 0.3;
constexpr double beyond_chance = 0.002;

class Recovery {
 public:
  Recovery(ReplayScorer& scorer, FilterHypothesis hypothesis, const Window& proven)
      : scorer_(scorer),
        problem_(scorer.problem()),
        proven_(proven),
        hypothesis_(std::move(hypothesis)),
        used_(problem_.used_numbers(hypothesis_)) {}

  Recovered run() {
    Recovered result;
    result.meant = problem_.given.number;
    Numbers expected = problem_.given.number;
    const bool has_scale = take_scale_from_covariance(result);
    if (const std::optional<Misreading> reading = find_reading(has_scale)) {
      expected = reading->numbers;
      result.may_be_chosen = reading->may_be_chosen;
    } else if (!has_scale) {
      const FilterHypothesis scaled =
          with_sigmas_scaled(hypothesis_, roundest_scale(hypothesis_, used_, problem_), problem_);
      result.scale_is_guessed = holds_as_it_is(scaled);
      if (result.scale_is_guessed) hypothesis_ = scaled;
    }
    pin_start(expected);
    for (const int id : used_) {
      if (!hypothesis_.pinned[id] && id < Number::perturbation) round_off(id, expected[id]);
      const bool is_explained = is_misread_ && (Number::is_motion(id) || Number::is_sensor(id));
      if (hypothesis_.number[id] != expected[id] && !is_explained) result.meant[id] = hypothesis_.number[id];
    }
    result.hypothesis = hypothesis_;
    return result;
  }

 private:
  [[nodiscard]] std::size_t rows() const { return std::min(proven_.rows, scorer_.row_count(hypothesis_)); }
  [[nodiscard]] bool knows_first_sigmas() const { return hypothesis_.pinned[Number::start_sigma]; }
  bool holds_as_it_is(const FilterHypothesis& hypothesis) {
    return scorer_.holds_throughout(hypothesis, proven_);
  }

  bool adopt(const FilterHypothesis& hypothesis) {
    const Settled settled = settle(scorer_, hypothesis, proven_);
    if (settled.holds) hypothesis_ = settled.hypothesis;
    return settled.holds;
  }

  static FilterHypothesis pinning(FilterHypothesis hypothesis, int first, int end, const Numbers& values) {
    for (int id = first; id < end; ++id) {
      hypothesis.number[id] = values[id];
      hypothesis.pinned[id] = true;
    }
    return hypothesis;
  }

  bool take_scale_from_covariance(Recovered& result) {
    const std::vector<EstimateExtras>& extras = problem_.estimate.extras;
    if (extras.empty() || !extras.front().covariance) return false;
    const CovarianceScale scale = scale_of_covariance(scorer_, hypothesis_, proven_.cut_to(rows()));
    result.covariance_differs = scale.differs;
    if (scale.hypothesis && holds_as_it_is(*scale.hypothesis)) hypothesis_ = *scale.hypothesis;
    return scale.hypothesis.has_value();
  }

  /// The given sigmas, or a misreading of them, if the fit's are those up to a common factor.
  std::optional<Misreading> find_reading(bool has_scale) {
    const std::vector<Misreading> readings = misreadings(hypothesis_, problem_);
    for (const bool whole : {true, false}) {
      if (whole && knows_first_sigmas()) continue;
      for (const Misreading& reading : readings) {
        const std::optional<double> factor = factor_onto(reading, hypothesis_, used_, problem_, worth_a_try);
        if (!factor || (has_scale && std::abs(*factor - 1) > 0.1)) continue;
        FilterHypothesis hypothesis = with_sigmas_scaled(hypothesis_, *factor, problem_);
        hypothesis.bug = reading.bug;
        hypothesis = pinning(hypothesis, whole ? 0 : Number::control, reading.end, reading.numbers);
        const FilterHypothesis before = hypothesis_;
        if (!(whole && reading.end == Number::vague && !hypothesis.has_vague_landmarks()
                  ? holds_as_it_is(hypothesis) && adopt(hypothesis)
                  : !whole && adopt(hypothesis)))
          continue;
        // A vague landmark's variance is a power of ten, and so gives the scale away.
        if (!reading.may_be_chosen || !hypothesis_.has_vague_landmarks() ||
            is_power_of_ten(std::pow(hypothesis_.number[Number::vague], 2)))
          return reading;
        hypothesis_ = before;
      }
    }
    return find_nearest_reading(has_scale);
  }

  std::optional<Misreading> find_nearest_reading(bool has_scale) {
    std::optional<Misreading> reading = nearest_misreading(hypothesis_, problem_, beyond_chance);
    const double factor =
        reading ? factor_onto(*reading, hypothesis_, used_, problem_, beyond_chance).value_or(1) : 1;
    if (!reading || (has_scale && std::abs(factor - 1) > 0.1)) return std::nullopt;
    if (const FilterHypothesis scaled = with_sigmas_scaled(hypothesis_, factor, problem_);
        holds_as_it_is(scaled))
      hypothesis_ = scaled;
    hypothesis_.bug = reading->bug;
    is_misread_ = true;
    return reading;
  }

  /// A start that is free can stand in for a first predict, so each of those is tried with the given start.
  void pin_start(const Numbers& expected) {
    for (const int end : {Number::control, Number::start_sigma}) {
      if (end == Number::control && knows_first_sigmas()) continue;
      for (int first = 0; first < (problem_.replicable ? FirstPredict::count : 1); ++first) {
        if (adopt(pinning(hypothesis_.with(Choice::first_predict, first), 0, end, expected))) return;
      }
    }
    if (!knows_first_sigmas() && !adopt(pinning(hypothesis_, Number::start_sigma, Number::control, expected)))
      adopt(pinning(hypothesis_, Number::start_sigma, Number::control, Numbers{}));
  }

  void round_off(int id, double expected) {
    const double value = hypothesis_.number[id];
    for (const double candidate : round_candidates(value, id, expected, problem_)) {
      Numbers values = hypothesis_.number;
      values[id] = candidate;
      if (!scorer_.is_spent() && adopt(pinning(hypothesis_, id, id + 1, values))) return;
    }
  }

  ReplayScorer& scorer_;
  const PathProblem& problem_;
  Window proven_;
  FilterHypothesis hypothesis_;
  std::vector<int> used_;
  bool is_misread_ = false;  ///< though the sigmas could not be set to just that
};

}  // namespace

Recovered recover_numbers(ReplayScorer& scorer, FilterHypothesis hypothesis, const Window& proven) {
  return Recovery(scorer, std::move(hypothesis), proven).run();
}

}  // namespace slamscope::checking
