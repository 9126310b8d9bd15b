#include "core/checking/recovery.h"

#include <algorithm>

#include "core/checking/covariance_scale.h"
#include "core/checking/gate.h"
#include "core/checking/misreadings.h"
#include "core/checking/number_fit.h"
#include "core/checking/round_numbers.h"
#include "core/math/angle.h"

namespace slamscope::checking {
namespace {

// How near the fitted sigmas must be to a reading of the given ones, as a share of each.
constexpr double worth_a_try = 0.3;
constexpr double beyond_chance = 0.002;

class Recovery {
 public:
  Recovery(Judge& judge, Theory theory, const Window& proven)
      : judge_(judge),
        subject_(judge.subject()),
        proven_(proven),
        theory_(std::move(theory)),
        used_(subject_.used_numbers(theory_)) {}

  Recovered run() {
    Recovered result;
    result.meant = subject_.given.number;
    Numbers expected = subject_.given.number;
    const bool has_scale = take_scale_from_covariance(result);
    if (const std::optional<Misreading> reading = find_reading(has_scale)) {
      expected = reading->numbers;
      result.may_be_chosen = reading->may_be_chosen;
    } else if (!has_scale) {
      const Theory scaled = with_sigmas_scaled(theory_, roundest_scale(theory_, used_, subject_), subject_);
      result.scale_is_guessed = holds_as_it_is(scaled);
      if (result.scale_is_guessed) theory_ = scaled;
    }
    pin_start(expected);
    for (const int id : used_) {
      if (!theory_.pinned[id] && id < Number::knob) round_off(id, expected[id]);
      const bool is_explained = is_misread_ && (Number::is_motion(id) || Number::is_sensor(id));
      if (theory_.number[id] != expected[id] && !is_explained) result.meant[id] = theory_.number[id];
    }
    result.theory = with_round_gate(judge_, theory_, proven_);
    return result;
  }

 private:
  [[nodiscard]] std::size_t rows() const { return std::min(proven_.rows, judge_.row_count(theory_)); }
  [[nodiscard]] bool knows_first_sigmas() const { return theory_.pinned[Number::start_sigma]; }
  bool holds_as_it_is(const Theory& theory) { return judge_.holds_throughout(theory, proven_); }

  bool adopt(const Theory& theory) {
    const Settled settled = settle(judge_, theory, proven_);
    if (settled.holds) theory_ = settled.theory;
    return settled.holds;
  }

  static Theory pinning(Theory theory, int first, int end, const Numbers& values) {
    for (int id = first; id < end; ++id) {
      theory.number[id] = values[id];
      theory.pinned[id] = true;
    }
    return theory;
  }

  bool take_scale_from_covariance(Recovered& result) {
    const std::vector<EstimateExtras>& extras = subject_.estimate.extras;
    if (extras.empty() || !extras.front().covariance) return false;
    const CovarianceScale scale = scale_of_covariance(judge_, theory_, proven_.cut_to(rows()));
    result.covariance_differs = scale.differs;
    if (scale.theory && holds_as_it_is(*scale.theory)) theory_ = *scale.theory;
    return scale.theory.has_value();
  }

  /// The given sigmas, or a misreading of them, if the fit's are those up to a common factor.
  std::optional<Misreading> find_reading(bool has_scale) {
    const std::vector<Misreading> readings = misreadings(theory_, subject_);
    for (const bool whole : {true, false}) {
      if (whole && knows_first_sigmas()) continue;
      for (const Misreading& reading : readings) {
        const std::optional<double> factor = factor_onto(reading, theory_, used_, subject_, worth_a_try);
        if (!factor || (has_scale && std::abs(*factor - 1) > 0.1)) continue;
        Theory theory = with_sigmas_scaled(theory_, *factor, subject_);
        theory.bug = reading.bug;
        theory = pinning(theory, whole ? 0 : Number::control, reading.end, reading.numbers);
        const Theory before = theory_;
        if (!(whole && reading.end == Number::vague && !theory.has_vague_landmarks()
                  ? holds_as_it_is(theory) && adopt(theory)
                  : !whole && adopt(theory)))
          continue;
        // A vague landmark's variance is a power of ten, and so gives the scale away.
        if (!reading.may_be_chosen || !theory_.has_vague_landmarks() ||
            is_power_of_ten(std::pow(theory_.number[Number::vague], 2)))
          return reading;
        theory_ = before;
      }
    }
    return find_nearest_reading(has_scale);
  }

  std::optional<Misreading> find_nearest_reading(bool has_scale) {
    std::optional<Misreading> reading = nearest_misreading(theory_, subject_, beyond_chance);
    const double factor =
        reading ? factor_onto(*reading, theory_, used_, subject_, beyond_chance).value_or(1) : 1;
    if (!reading || (has_scale && std::abs(factor - 1) > 0.1)) return std::nullopt;
    if (const Theory scaled = with_sigmas_scaled(theory_, factor, subject_); holds_as_it_is(scaled))
      theory_ = scaled;
    theory_.bug = reading->bug;
    is_misread_ = true;
    return reading;
  }

  /// A start that is free can stand in for a first predict, so each of those is tried with the given start.
  void pin_start(const Numbers& expected) {
    for (const int end : {Number::control, Number::start_sigma}) {
      if (end == Number::control && knows_first_sigmas()) continue;
      for (int first = 0; first < (subject_.replicable ? FirstPredict::count : 1); ++first) {
        if (adopt(pinning(theory_.with(Choice::first_predict, first), 0, end, expected))) return;
      }
    }
    if (!knows_first_sigmas() && !adopt(pinning(theory_, Number::start_sigma, Number::control, expected)))
      adopt(pinning(theory_, Number::start_sigma, Number::control, Numbers{}));
  }

  void round_off(int id, double expected) {
    const double value = theory_.number[id];
    for (const double candidate : round_candidates(value, id, expected, subject_)) {
      Numbers values = theory_.number;
      values[id] = candidate;
      if (!judge_.is_spent() && adopt(pinning(theory_, id, id + 1, values))) return;
    }
  }

  Judge& judge_;
  const Subject& subject_;
  Window proven_;
  Theory theory_;
  std::vector<int> used_;
  bool is_misread_ = false;  ///< though the sigmas could not be set to just that
};

}  // namespace

Recovered recover_numbers(Judge& judge, Theory theory, const Window& proven) {
  return Recovery(judge, std::move(theory), proven).run();
}

}  // namespace slamscope::checking
