#include "core/diagnosis/fine_search.h"

#include <limits>

#include "core/diagnosis/jumps.h"
#include "core/diagnosis/reading_noise.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/tuning/correlation.h"

namespace slamscope::faults {
namespace {

constexpr double least_sigmas = 3.5;  // that a value must lie from the stated one
constexpr double clear_sigmas = 5;
constexpr double tie = 5;  // in log likelihood: odds of 150 to 1

std::vector<fit::Unknown> unknowns_of(std::span<const Suspect> suspects, const fit::Noise& noise) {
  std::vector<fit::Unknown> unknowns;
  for (const Suspect& suspect : suspects)
    unknowns.insert(unknowns.end(), suspect.unknowns.begin(), suspect.unknowns.end());
  unknowns.insert(unknowns.end(), noise.unknowns().begin(), noise.unknowns().end());
  return unknowns;
}

double dispersion_of(const fit::Trace& trace) {
  double factor = 0;
  double squares = 0;
  double numbers = 0;
  for (const fit::Channel channel : fit::channels) {
    const Vector3 factors = correlation_factors(trace, channel);
    for (const fit::Innovation& reading : trace[channel]) {
      factor += factors.head(reading.size).sum();
      squares += reading.size > 0 ? std::min(reading.nis(), 25.0) : 0;
      numbers += reading.size;
    }
  }
  return numbers == 0 ? 1 : std::min(factor / numbers, 30.0) * std::max(1.0, squares / numbers);
}

/// The cost around the present account, by every suspect and the noise.
class Hearing {
 public:
  Hearing(const Inquiry& inquiry, const fit::Trials& trials, Care care)
      : inquiry_(inquiry),
        frozen_(trials.frozen(inquiry.now)),
        suspects_(suspects_for(inquiry, frozen_)),
        measured_(sensitivity(frozen_, inquiry.now, unknowns_of(suspects_, inquiry.noise))),
        dispersion_(care == Care::explore ? 1 : dispersion_of(measured_.trace)),
        selection_(inquiry, suspects_, dispersion_) {
    allow_for_reading_noise();
    cost_ = measured_.sum();
  }

  [[nodiscard]] bool is_usable() const {
    return !measured_.trace.failed && measured_.trace.count() > 0 && cost_.curvature.allFinite() &&
           cost_.slope.allFinite();
  }

  /// The best set of suspects, less any that fails a test.
  [[nodiscard]] Accused accuse(Accused before, Care care) const {
    if (care == Care::explore) return selection_.best(cost_, before, {}, 2.5);
    for (Accused cleared;;) {
      const Accused accused = selection_.best(cost_, before, cleared, 0);
      std::optional<std::size_t> weakest;
      for (std::size_t i = 0; i < suspects_.size(); ++i) {
        if (!accused[i] || selection_.certain()[i] ||
            (sigmas_from_stated(accused, i) > least_sigmas && pays_where_not_fitted(accused, i)))
          continue;
        if (!weakest || sigmas_from_stated(accused, i) < sigmas_from_stated(accused, *weakest)) weakest = i;
      }
      if (!weakest) return with_hints(accused);
      cleared.set(*weakest);
    }
  }

  /// Moves the parameters towards the best fit for these suspects. Returns whether they were there already.
  bool step(Accused accused, Parameters& parameters) const {
    const Eigen::VectorXd change = whole_step(accused);
    const double expected = cost_.at(change);
    const double allowed = 10 + 2 * std::max(expected, 0.0) + pull_;
    for (const double share : {1.0, 0.4, 0.1}) {
      const Parameters moved = moved_by(change, share, accused);
      const double rise =
          measured_.trace.count() *
          (fit::trace_of(frozen_.with(moved), frozen_.progress()).cost() - measured_.trace.cost());
      if (!(rise < allowed)) continue;
      parameters = moved;
      return share == 1 && change.dot(cost_.curvature * change) < 3 * dispersion_;
    }
    return true;
  }

  /// The verdict, with the parameters at that best fit.
  [[nodiscard]] FineResult conclude(Accused accused, Parameters& parameters) const {
    FineResult result{.concluded = true,
                      .convictions = {},
                      .untestable = {},
                      .noise_sigmas = {},
                      .dispersion = dispersion_};
    const Eigen::VectorXd sigmas = sigmas_of(accused);
    Parameters concluded = parameters;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      const Suspect& suspect = suspects_[i];
      const Eigen::Index first = selection_.first_column(i);
      if (!accused[i]) {
        for (const fit::Unknown& unknown : suspect.unknowns)
          concluded.set(unknown.name, inquiry_.stated.text(unknown.name));
        if (std::sqrt(selection_.covariance(cost_, Accused(accused).set(i))(first, first)) >
            suspect.typical / 2.5)
          result.untestable.push_back(suspect.cause);
        continue;
      }
      Conviction conviction{suspect,
                            {},
                            alternatives_to(accused, i),
                            std::numeric_limits<double>::infinity(),
                            sigmas[first] < suspect.typical / 2};
      if (!selection_.certain()[i]) {
        conviction.gain = dispersion_ * (selection_.solve(cost_, Accused(accused).reset(i)).misfit -
                                         selection_.solve(cost_, accused).misfit);
        conviction.clear = sigmas_from_stated(accused, i) > clear_sigmas;
      }
      for (std::size_t k = 0; k < suspect.unknowns.size(); ++k) {
        const fit::Unknown& unknown = suspect.unknowns[k];
        conviction.sigmas.push_back(sigmas[first + static_cast<Eigen::Index>(k)] *
                                    (unknown.by_ratio ? std::abs(parameters.number(unknown.name)) : 1));
      }
      result.convictions.push_back(std::move(conviction));
    }
    const auto noise = sigmas.tail(std::ssize(inquiry_.noise.unknowns()));
    result.noise_sigmas.assign(noise.begin(), noise.end());
    parameters = concluded;
    return result;
  }

 private:
  void allow_for_reading_noise() {
    const auto index_of = [&](std::string_view cause) -> std::optional<std::size_t> {
      const auto found = std::find_if(suspects_.begin(), suspects_.end(),
                                      [&](const Suspect& s) { return s.cause == cause; });
      return found == suspects_.end() ? std::nullopt : std::optional(found - suspects_.begin());
    };
    if (const auto turn = index_of("turn_scale"))
      add_pull(*turn, pull_of_reading_noise(frozen_, inquiry_.now, measured_.trace, key::motion::turn_scale));
    const auto distance = index_of("distance_scale");
    const auto range = index_of("range_scale");
    if (!distance || (!range && !inquiry_.has_a_ruler())) return;
    const double pull =
        pull_of_reading_noise(frozen_, inquiry_.now, measured_.trace, key::motion::distance_scale);
    add_pull(*distance, pull);
    if (!inquiry_.has_a_ruler()) add_pull(*range, -pull);  // only their ratio counts
  }

  void add_pull(std::size_t suspect, double pull) {
    const Eigen::Index column = selection_.first_column(suspect);
    for (fit::Quadratic& stretch : measured_.stretches)
      stretch.slope[column] += pull / static_cast<double>(measured_.stretches.size());
    const double curvature = std::max(measured_.sum().curvature(column, column), 1.0);
    const double shift = std::min(std::abs(pull) / curvature, 0.2);
    suspects_[suspect].tolerance =
        std::hypot(suspects_[suspect].tolerance, shift / 3);  // it is known to about a third
    pull_ += std::abs(pull) * shift;
  }

  /// Those that are not accused go right back to where the user has them.
  [[nodiscard]] Eigen::VectorXd whole_step(Accused accused) const {
    Eigen::VectorXd change = selection_.solve(cost_, accused).change;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      for (Eigen::Index j = 0; !accused[i] && j < std::ssize(suspects_[i].unknowns); ++j)
        change[selection_.first_column(i) + j] = selection_.way_back(selection_.first_column(i) + j);
    }
    return change;
  }

  [[nodiscard]] Parameters moved_by(const Eigen::VectorXd& change, double share, Accused accused) const {
    Parameters moved = inquiry_.now;
    Eigen::Index column = 0;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      for (const fit::Unknown& unknown : suspects_[i].unknowns) {
        unknown.move(moved, share * change[column++]);
        if (!accused[i] && share == 1) moved.set(unknown.name, inquiry_.stated.text(unknown.name));
      }
    }
    inquiry_.noise.take_step(moved, share * change.tail(change.size() - column));
    return moved;
  }

  /// The larger of what the model says and what the stretches of the log say by their disagreement, with the
  /// tolerance on top.
  [[nodiscard]] Eigen::VectorXd sigmas_of(Accused accused) const {
    const Eigen::MatrixXd covariance = selection_.covariance(cost_, accused);
    const Eigen::VectorXd change = selection_.solve(cost_, accused).change;
    const auto count = static_cast<double>(measured_.stretches.size());
    const Eigen::VectorXd mean_slope = (cost_.slope + cost_.curvature * change) / count;
    Eigen::VectorXd scatter = Eigen::VectorXd::Zero(change.size());
    for (const fit::Quadratic& stretch : measured_.stretches)
      scatter +=
          (covariance * (stretch.slope + stretch.curvature * change - mean_slope) / dispersion_).cwiseAbs2();
    Eigen::VectorXd variances = covariance.diagonal().cwiseMax(scatter * count / (count - 1));
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      for (Eigen::Index k = 0; k < std::ssize(suspects_[i].unknowns); ++k)
        variances[selection_.first_column(i) + k] += std::pow(suspects_[i].tolerance_of(k), 2);
    }
    return variances.cwiseSqrt();
  }

  [[nodiscard]] double sigmas_from_stated(Accused accused, std::size_t suspect) const {
    const Eigen::VectorXd change = selection_.solve(cost_, accused).change;
    const Eigen::VectorXd sigmas = sigmas_of(accused);
    double sum = 0;
    const Eigen::Index first = selection_.first_column(suspect);
    for (Eigen::Index j = first; j < first + std::ssize(suspects_[suspect].unknowns); ++j)
      sum += std::pow((change[j] - selection_.way_back(j)) / sigmas[j], 2);
    return std::sqrt(sum);
  }

  /// Where errors last, the tests are so strict that they pass over small real faults. Beside a plain fault,
  /// those that pay where they were not fitted are kept too, and come out as not sure.
  [[nodiscard]] Accused with_hints(Accused accused) const {
    constexpr double hint_sigmas = 1.5;
    const double needed = std::max(hint_sigmas, clear_sigmas / std::sqrt(dispersion_));
    if (accused.none() || needed >= least_sigmas / 2) return accused;
    const Accused plain = accused;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      const Accused more = Accused(plain).set(i);
      if (!plain[i] && selection_.can_go_together(Accused(accused).set(i)) &&
          sigmas_from_stated(more, i) > needed && pays_where_not_fitted(more, i))
        accused.set(i);
    }
    return accused;
  }

  /// Fitted to alternate stretches of the log, it must lower the cost of the others.
  [[nodiscard]] bool pays_where_not_fitted(Accused accused, std::size_t suspect) const {
    constexpr double chance = 2;
    Point gains;
    for (const std::size_t half : {0, 1}) {
      const fit::Quadratic fitted_to = measured_.sum(half, 2);
      const fit::Quadratic held_out = measured_.sum(1 - half, 2);
      gains[static_cast<Eigen::Index>(half)] =
          held_out.at(selection_.solve(fitted_to, Accused(accused).reset(suspect)).change) -
          held_out.at(selection_.solve(fitted_to, accused).change);
    }
    return gains.sum() > 0 && gains.minCoeff() > -chance * dispersion_ - gains.sum() / 2;
  }

  /// The suspects that fit about as well in its place, however large they would have to be.
  [[nodiscard]] std::vector<Alternative> alternatives_to(Accused accused, std::size_t suspect) const {
    std::vector<std::pair<double, Alternative>> found;
    if (selection_.certain()[suspect]) return {};
    const double misfit = selection_.solve(cost_, accused, Accused().set(suspect)).misfit;
    for (std::size_t i = 0; i < suspects_.size(); ++i) {
      if (accused[i]) continue;
      const Selection::Solution other =
          selection_.solve(cost_, Accused(accused).reset(suspect).set(i), Accused().set(i));
      if (!(other.misfit < misfit + tie)) continue;
      Parameters moved = inquiry_.now;
      Alternative alternative{suspects_[i].cause, {}};
      Eigen::Index column = selection_.first_column(i);
      for (const fit::Unknown& unknown : suspects_[i].unknowns) {
        unknown.move(moved, other.change[column++]);
        alternative.fix[unknown.name] = format_number(moved.number(unknown.name), 4);
      }
      found.emplace_back(other.misfit, std::move(alternative));
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Alternative> alternatives;
    alternatives.reserve(found.size());
    for (auto& entry : found) alternatives.push_back(std::move(entry.second));
    return alternatives;
  }

  const Inquiry& inquiry_;
  fit::Trials frozen_;
  std::vector<Suspect> suspects_;
  fit::Sensitivity measured_;
  double dispersion_;
  Selection selection_;
  fit::Quadratic cost_;
  double pull_ = 0;  ///< what allowing for the readings' noise may add to the plain cost
};

}  // namespace

FineResult search_fine_faults(Inquiry& inquiry, fit::Length length, Care care, const Progress& progress) {
  const int most_steps = care == Care::explore ? 6 : length == fit::Length::lengthy ? 2 : 5;
  fit::Trials trials = inquiry.excerpt(length, progress.part(0, 0));
  find_jumps(inquiry, trials);
  Accused accused;
  for (int i = 1;; ++i) {
    const double done = 1 - std::pow(0.6, i - 1);
    trials.report_as(progress.part(done, done));
    inquiry.free_the_start(trials, inquiry.now);
    const Hearing hearing(inquiry, trials, care);
    if (!hearing.is_usable()) return {};
    accused = hearing.accuse(accused, care);
    Parameters next = inquiry.now;
    const bool done_here = hearing.step(accused, next) || i == most_steps;
    FineResult result;
    if (done_here && care == Care::convict) result = hearing.conclude(accused, next);
    inquiry.now = std::move(next);
    if (done_here) return result;
  }
}

}  // namespace slamscope::faults
