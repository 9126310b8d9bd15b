#include "core/diagnosis/calibration_findings.h"

#include <algorithm>

#include "core/diagnosis/cause_wording.h"
#include "core/diagnosis/comparison/evidence.h"
#include "core/diagnosis/comparison/leftover.h"
#include "core/diagnosis/comparison/unnamed_rivals.h"
#include "core/diagnosis/wording.h"
#include "core/parameters/keys.h"
#include "core/parameters/labels.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"

namespace slamscope::faults {
namespace {

constexpr double sigmas_to_list = 3.5;
constexpr double sigmas_to_be_sure = 5;
constexpr double dwarfs = 15;  // a fault that costs this many times what is left holds, whatever that is

/// The solution with the larger of two σ for each value: the fit's own, and its scatter as each eighth of the
/// log is left out in turn (the jackknife).
Solution with_jackknife(const CalibrationFit& fit) {
  const std::vector<fit::Quadratic> sums = fit.cost.jackknife_sums();
  const auto parts = static_cast<double>(sums.size());
  Solution whole = solve(fit.suspects, fit.cost.values, fit.cost.sum(), fit.accused);
  Eigen::VectorXd scatter = Eigen::VectorXd::Zero(whole.values.size());
  for (const fit::Quadratic& rest : sums)
    scatter += (solve(fit.suspects, fit.cost.values, rest, fit.accused).values - whole.values).cwiseAbs2();
  whole.sigmas = whole.sigmas.cwiseMax((scatter * (parts - 1) / parts).cwiseSqrt());
  for (const Suspect& suspect : fit.suspects.all)
    whole.sigmas[suspect.column] = std::max(whole.sigmas[suspect.column], suspect.least_sigma);
  return whole;
}

Eigen::VectorXd part_of(const Eigen::VectorXd& all, const Suspect& suspect) {
  return all.segment(suspect.column, suspect.size());
}

double significance_of(const Solution& solution, const Suspect& suspect) {
  return part_of(solution.values, suspect).cwiseQuotient(part_of(solution.sigmas, suspect)).norm();
}

Calibration without(const Comparison& c, Calibration calibration, const Suspect& suspect) {
  for (const Term term : suspect.cause->terms) {
    const double stated = c.stated[suspect.source][term];
    double& value = calibration[suspect.source][term];
    value = suspect.cause->device == Device::sensor && is_scale(term) ? std::copysign(stated, value) : stated;
  }
  return calibration;
}

/// Clears one suspect that only seems to fit, if there is any. Many small motions can outvote the few large
/// ones, with something that only looks like a scale; and two causes can cancel, and leave only noise to fit.
bool clear_a_false_cause(Comparison& c, CalibrationFit& fit) {
  constexpr double never = 1e12;
  constexpr double cancelled = 0.25;  // of what either costs alone
  const auto clear = [&](std::size_t i, const Calibration& undone) {
    fit.suspects.all[i].rarity = never;
    fit.suspects.all[i].tolerance /= 10;
    fit.accused[i] = false;
    c.now = undone;
    return true;
  };
  std::vector<std::pair<std::size_t, double>> losses;
  for (std::size_t i = 0; i < fit.accused.size(); ++i) {
    const Suspect& suspect = fit.suspects.all[i];
    if (!fit.accused[i] || suspect.is_coarse) continue;
    Calibration undone = without(c, c.now, suspect);
    const Contrast alone = contrast(c, undone, c.now);
    bool is_false = is_scale(suspect.cause->terms.front()) && !alone.wins_where_it_matters;
    for (const auto& [other, loss] : losses) {
      // Ranges or bearings alone are laid on the map anew in each window, which hides what tells these two
      // apart.
      const Suspect& before = fit.suspects.all[other];
      if (!is_false && before.source == suspect.source && c.sources.all[suspect.source].sees_halves() &&
          before.cause->name == "sensor_position" && suspect.cause->name == "sensor_delay")
        return clear(loss < alone.loss() ? other : i,
                     without(c, c.now, loss < alone.loss() ? before : suspect));
      if (is_false || std::min(loss, alone.loss()) < std::max(loss, alone.loss()) / 2) continue;
      const Calibration both = without(c, undone, fit.suspects.all[other]);
      is_false = contrast(c, both, c.now).loss() < cancelled * std::min(loss, alone.loss());
      if (is_false) undone = both;
    }
    losses.emplace_back(i, alone.loss());
    if (is_false) return clear(i, undone);
  }
  return false;
}

/// A few millimetres are no fault by themselves. But a robot that is calibrated anyway gets them too, where
/// the log plainly resolves them, as its other values lean on them.
void add_fine_mountings(const Comparison& c, CalibrationFit& fit) {
  // A log does not say just where in its period a reading holds.
  const double least = c.drive.speed * c.sources.odometry.period / 4;
  for (std::size_t i = 0; i < fit.accused.size() && std::ranges::count(fit.accused, true) > 2; ++i) {
    const Suspect& suspect = fit.suspects.all[i];
    if (fit.accused[i] || suspect.cause->name != "sensor_position" || suspect.rarity != suspect.cause->rarity)
      continue;
    fit.accused[i] = true;
    const Solution solution = with_jackknife(fit);
    fit.accused[i] = significance_of(solution, suspect) > sigmas_to_be_sure &&
                     part_of(solution.values, suspect).norm() > least;
  }
}

/// A sign or a unit is exact, unless the log plainly says otherwise.
Solution with_exact_units(Solution solution, const Suspects& suspects) {
  for (const Suspect& suspect : suspects.all) {
    if (suspect.is_coarse && significance_of(solution, suspect) < sigmas_to_list)
      solution.values[suspect.column] = 0;
  }
  return solution;
}

/// Makes the findings of one fit.
class CalibrationReport {
 public:
  CalibrationReport(const Comparison& comparison, const CalibrationFit& fit, const Experiment& experiment)
      : c_(comparison),
        fit_(fit),
        experiment_(experiment),
        whole_(with_exact_units(with_jackknife(fit), fit.suspects)),
        best_(fit.suspects.with_values(c_.now, whole_.values)),
        rivals_(std::ranges::count(fit.accused, true) > 0 ? unnamed_rivals(c_, fit.suspects, fit.accused)
                                                          : Rivals{whole_.values}),
        leftovers_(leftovers_of(c_)),
        guesses_(c_.now.size()),
        refused_gains_(c_.now.size()) {
    for (std::size_t half = 0; half < 2; ++half)
      halves_[half] =
          solve(fit.suspects, fit.cost.values,
                fit.cost.sum([&](std::size_t k) { return 2 * k / stretch_count == half; }), fit.accused);
  }

  void add_to(FaultReport& report, std::size_t first_finding) {
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      if (c_.uses(i) && (c_.sources.all[i].sees_landmarks() || c_.sources.all[i].device == Device::scanner) &&
          is_mirrored(i))
        report.findings.push_back(mirror_finding(i));
    }
    for (std::size_t i = 0; i < fit_.accused.size(); ++i) {
      if (fit_.suspects.all[i].cause->name.empty()) continue;
      note_measured(i, report);
      if (!fit_.accused[i]) continue;
      if (std::optional<Finding> finding = finding_for(i)) report.findings.push_back(std::move(*finding));
    }
    for (const Suspect& suspect : fit_.suspects.unexcited) note_untested(suspect, report);
    if (!untested_.empty())
      report.limits.push_back("This drive could not test " + labels_and_names(untested_) + ".");
    for (std::size_t i = 1; i < c_.now.size(); ++i) {
      const Leftover& most = *std::ranges::max_element(leftovers_[i], {}, &Leftover::share);
      if (most.looks_like_noise() && guesses_[i].empty()) continue;
      report.findings.push_back(
          disagreement(c_, i, most.quantity, "in a way that neither noise nor any known fault explains."));
      report.findings.back().text += " Look for a pattern in the plot of the two.";
      if (!most.looks_like_noise())
        add_detail(report.findings.back(), most.quantity == Quantity::length ? "It shows in their distances."
                                                                             : "It shows in their turns.");
      if (!guesses_[i].empty()) add_detail(report.findings.back(), join(guesses_[i], " "));
      report.findings.back().gain = std::max(most.cost, refused_gains_[i]);
      for (int q = 0; q < quantities; ++q) is_off_[q] = is_off_[q] || !leftovers_[i][q].looks_like_noise();
    }
    // What is not understood may be behind any other finding that rests on the same quantity.
    const bool any_is_off = std::ranges::count(is_off_, true) > 0;
    for (Finding& finding : std::span(report.findings).subspan(first_finding)) {
      const auto basis = rests_on_.find(finding.title);
      const bool is_exact =
          finding.cause == "mirrored_bearing" || std::ranges::count(exact_, finding.cause) > 0;
      const bool is_in_doubt =
          c_.has_strangers ||
          (basis == rests_on_.end() ? any_is_off : is_off_[static_cast<int>(basis->second)]);
      if (!finding.sure || !is_in_doubt || is_exact) continue;
      add_doubt(finding, "the sensors also disagree for an unknown reason, which may be the real cause");
    }
  }

 private:
  [[nodiscard]] bool is_mirrored(std::size_t source) const {
    return best_[source].handedness() != c_.stated[source].handedness();
  }

  /// Whether nothing says which of two sources has left and right the wrong way round.
  [[nodiscard]] bool is_a_tie(std::size_t source) const {
    return is_mirrored(source) && !c_.knows_left_from_right;
  }

  [[nodiscard]] Estimate estimate_of(const Suspect& suspect, const Solution& solution) const {
    return {suspect,
            c_.sources.all[suspect.source],
            c_.stated[suspect.source],
            fit_.suspects.with_values(c_.now, solution.values)[suspect.source],
            part_of(solution.sigmas, suspect),
            *experiment_.log};
  }

  void note_untested(const Suspect& suspect, FaultReport& report) {
    const Term first = suspect.cause->terms.front();
    for (const Term term : suspect.cause->terms) {
      const std::string name = parameter_for(c_.sources.all[suspect.source], term, *experiment_.log);
      if (name.empty() || suspect.cause->name.empty()) continue;
      report.untested.push_back(name);
      // The rare ones would only crowd the sentence.
      if (suspect.cause->rarity <= 4 && term == first) untested_.push_back(name);
    }
  }

  /// A cause that was not found is measured as if it had been.
  void note_measured(std::size_t index, FaultReport& report) {
    const Suspect& suspect = fit_.suspects.all[index];
    Accused with_it = fit_.accused;
    with_it[index] = true;
    const Solution solution =
        fit_.accused[index] ? whole_ : with_jackknife({fit_.suspects, with_it, fit_.cost});
    if (!fit_.accused[index] && part_of(solution.sigmas, suspect).maxCoeff() > suspect.typical / 2) {
      note_untested(suspect, report);
    } else {
      report.measured.merge(estimate_of(suspect, solution).by_parameter());
    }
  }

  void add_contrast(Finding& finding, const Calibration& undone) const {
    constexpr double slight = 1.25;
    const Contrast change = contrast(c_, undone, best_);
    const char* unit = change.quantity == Quantity::length ? "m" : "rad";
    finding.gain = change.loss();
    finding.is_slight = change.error < slight * change.best_error;
    finding.evidence = plot_of(c_, change.source, change.quantity);
    finding.evidence.before = source_against_wheels(c_, change.source, change.quantity, undone);
    finding.evidence.after = source_against_wheels(c_, change.source, change.quantity, best_);
    add_detail(finding, "Correcting it takes the difference between " + c_.sources.all[0].words + " and " +
                            c_.sources.all[change.source].words + " from " + value_text(unit, change.error) +
                            " to " + value_text(unit, change.best_error) + ".");
  }

  [[nodiscard]] Finding mirror_finding(std::size_t source) const {
    const MotionSource& own = c_.sources.all[source];
    Finding finding{
        .cause = "mirrored_bearing",
        .title = about(own, "Bearings run clockwise", *experiment_.log),
        .text = "The sensor's bearings run the opposite way to the robot's turns. Is the sensor upside down?",
        .fix = in_stream({assign(key::sensor::mirrored, best_[source].handedness() < 0)}, *experiment_.log,
                         own.stream)};
    Calibration undone = best_;
    undone[source][Term::turn_scale] *= -1;
    add_contrast(finding, undone);
    if (is_a_tie(source)) offer_swapped_wheels(finding);
    return finding;
  }

  /// Odometry's axes are the reference, so the mirror image is the same robot.
  void offer_swapped_wheels(Finding& finding) const {
    finding.alternatives.push_back(
        {"turn_scale", {{key::motion::turn_scale, format_number(-c_.stated[0][Term::turn_scale])}}});
    add_detail(finding,
               "The log would look the same if odometry's turns had the wrong sign instead. To check, turn "
               "the robot left: odometry's turn should be positive.");
  }

  /// Other causes that fit as well in its place.
  void add_alternatives(std::size_t index, Finding& finding) const {
    constexpr double as_good = 2.5;  // in the logarithm of the odds
    const Suspect& suspect = fit_.suspects.all[index];
    const fit::Quadratic total = fit_.cost.sum();
    Accused neither = fit_.accused;
    neither[index] = false;
    const double enough =
        std::min(whole_.score + as_good, solve(fit_.suspects, fit_.cost.values, total, neither).score);
    for (std::size_t k = 0; k < fit_.accused.size() && !suspect.is_coarse; ++k) {
      const Suspect& other = fit_.suspects.all[k];
      if (fit_.accused[k] || other.cause->name == suspect.cause->name ||
          std::ranges::count(finding.alternatives, other.cause->name, &Alternative::cause) > 0)
        continue;
      Accused swapped = fit_.accused;
      swapped[index] = false;
      swapped[k] = true;
      const Solution solution = solve(fit_.suspects, fit_.cost.values, total, swapped);
      if (solution.score > enough || other.cause->claim.empty() || significance_of(solution, other) < 2)
        continue;
      const Estimate estimate = estimate_of(other, solution);
      if (!other.cause->name.empty())
        finding.alternatives.push_back({std::string(other.cause->name), estimate.fix()});
      // Both only turn the robot's axes, so the filter gets the same from either.
      const bool is_the_same_robot = suspect.cause->terms.front() == Term::yaw &&
                                     other.cause->terms.front() == Term::yaw && !other.cause->name.empty();
      if (finding.sure && !is_the_same_robot) add_doubt(finding, "another cause fits the log as well");
      add_detail(finding, as_an_alternative(estimate, *suspect.cause));
    }
    if (suspect.cause->name == "distance_scale" && !suspect.is_coarse && !c_.drive.speed_varies) {
      const double bias = (best_[0][Term::scale] - c_.stated[0][Term::scale]) * c_.drive.speed;
      finding.alternatives.push_back({"speed_bias", {{key::motion::speed_bias, format_number(bias, 3)}}});
      add_doubt(finding, "at one steady speed, a speed bias looks the same");
    }
    if (suspect.source == 0 || suspect.cause->device == Device::sensor ||
        suspect.cause->terms.front() != Term::turn_scale || !is_a_tie(suspect.source))
      return;
    offer_swapped_wheels(finding);
  }

  /// Why no robot could have this fault, or the log does not bear it out; empty if neither.
  [[nodiscard]] std::string objection_to(const Suspect& suspect, const Finding& finding,
                                         const Leftover& left) const {
    const Eigen::VectorXd value = part_of(whole_.values, suspect);
    const Eigen::VectorXd gap = part_of(halves_[0].values - halves_[1].values, suspect);
    const Eigen::VectorXd sigma =
        part_of((halves_[0].sigmas.cwiseAbs2() + halves_[1].sigmas.cwiseAbs2()).cwiseSqrt(), suspect);
    const bool is_a_unit =
        suspect.is_coarse &&
        unit_near(suspect.cause->terms.front(), best_[suspect.source][suspect.cause->terms.front()]);
    if (value.norm() > suspect.cause->largest && !is_a_unit) return "that is too large for a real robot";
    if (!suspect.is_coarse && gap.cwiseQuotient(sigma).norm() > sigmas_to_be_sure &&
        gap.norm() > value.norm() / 2)
      return "the two halves of the log give different values";
    // No real robot follows a formula exactly, so with enough data some rival always gains a little.
    constexpr double telling = 0.005;  // of what the cause itself gains
    const double own_gain = value.dot(fit_.cost.sum().curvature.block(suspect.column, suspect.column,
                                                                      suspect.size(), suspect.size()) *
                                      value) /
                            2;
    if (!suspect.is_coarse && (part_of(rivals_.values, suspect) - value).norm() > value.norm() / 2 &&
        rivals_.gain > telling * own_gain)
      return "an error of an unknown kind fits better still";
    if (!left.looks_like_noise() && finding.gain < dwarfs * left.cost) return "too much stays unexplained";
    return {};
  }

  /// Fitted to either half of the log, it must predict the other half better.
  [[nodiscard]] bool holds_in_both_halves(const Suspect& suspect) const {
    return std::ranges::all_of(std::array{0, 1}, [&](int half) {
      const Calibration fitted = fit_.suspects.with_values(c_.now, halves_[half].values);
      Calibration mixed = best_;
      for (const Term term : suspect.cause->terms) mixed[suspect.source][term] = fitted[suspect.source][term];
      return contrast(c_, without(c_, best_, suspect), mixed).loss_by_half[1 - half] > 0;
    });
  }

  [[nodiscard]] std::string doubt_about(const Suspect& suspect, std::size_t witness, bool is_slight) const {
    constexpr double rare = 5.5;
    const MotionSource& source = c_.sources.all[witness];
    const Term term = suspect.cause->terms.front();
    const bool is_one_landmark =
        source.has_ids && std::ranges::all_of(source.observations, [&](const Observation& each) {
          return each.series == source.observations.front().series;
        });
    if (is_one_landmark) return "it rests on one landmark, which may have moved";
    if (term == Term::scale && !suspect.is_coarse && !c_.knows_lengths())
      return "nothing in the log gives a true length";
    if (source.sees_halves() && source.map.empty() && !suspect.is_coarse)
      return "without a map, ranges or bearings alone say little about the motion";
    if (!c_.drive.speed_varies && !c_.drive.turn_varies && c_.drive.moves && !suspect.is_coarse)
      return "at one steady speed and turn rate, several faults look alike";
    if (!suspect.is_coarse && significance_of(whole_, suspect) < sigmas_to_be_sure)
      return "the value is barely larger than its uncertainty";
    if (suspect.is_coarse && !unit_near(term, best_[suspect.source][term]) && best_[suspect.source][term] > 0)
      return "no usual unit gives that factor";
    if (is_slight && suspect.cause->rarity > rare)
      return "few robots have this fault, and it explains little";
    if (!holds_in_both_halves(suspect)) return "only one half of the log shows it";
    return {};
  }

  [[nodiscard]] std::optional<Finding> finding_for(std::size_t index) {
    const Suspect& suspect = fit_.suspects.all[index];
    const Estimate estimate = estimate_of(suspect, whole_);
    Finding finding = estimate.finding();
    const Calibration undone = without(c_, best_, suspect);
    add_contrast(finding, undone);
    const Contrast change = contrast(c_, undone, best_);
    const std::size_t witness = suspect.source > 0 ? suspect.source : change.source;
    const Leftover& left = leftovers_[witness][static_cast<int>(change.quantity)];
    if (const std::string objection = objection_to(suspect, finding, left); !objection.empty()) {
      guesses_[witness].push_back("It fits better if " + estimate.clause() + ", but " + objection + ".");
      if (finding.gain > plain_gain / 4) is_off_[static_cast<int>(change.quantity)] = true;
      refused_gains_[witness] = std::max(refused_gains_[witness], finding.gain);
      return std::nullopt;
    }
    if (const std::string doubt = doubt_about(suspect, witness, finding.is_slight); !doubt.empty()) {
      constexpr double next_to_nothing = 1.2;
      if (change.error < next_to_nothing * change.best_error) return std::nullopt;
      add_doubt(finding, doubt);
    } else {
      add_detail(finding, "It is cross-validated: fitted on each half of the log, and tested on the other.");
    }
    if (suspect.is_coarse &&
        unit_near(suspect.cause->terms.front(), best_[suspect.source][suspect.cause->terms.front()]))
      exact_.push_back(finding.cause);
    rests_on_[finding.title] = change.quantity;
    add_alternatives(index, finding);
    if (suspect.source == 0 && suspect.cause->terms.front() == Term::turn_scale && is_a_tie(0) &&
        c_.sources.find(Device::gyro)) {
      finding.alternatives.push_back(
          {"gyro_scale", {{key::gyro::scale, format_number(-experiment_.parameters[key::gyro::scale])}}});
      add_doubt(finding, "a gyro that is upside down would look the same");
    }
    return finding;
  }

  const Comparison& c_;
  const CalibrationFit& fit_;
  const Experiment& experiment_;
  Solution whole_;
  Calibration best_;
  Rivals rivals_;
  std::array<Solution, 2> halves_;
  std::vector<Leftovers> leftovers_;               ///< by source
  std::vector<std::vector<std::string>> guesses_;  ///< by source: causes that fit, and were refused
  std::vector<double> refused_gains_;              ///< by source: the largest of those
  std::vector<std::string> exact_;                 ///< the causes that are a sign or a unit
  std::map<std::string, Quantity> rests_on_;       ///< by title
  std::array<bool, quantities> is_off_ = {};       ///< whether some source plainly disagrees in it
  std::vector<std::string> untested_;
};

}  // namespace

void choose_causes(Comparison& c, CalibrationFit& fit, const Progress& progress) {
  constexpr int most_rounds = 6;
  Accused start(fit.accused.size(), false);
  for (int round = 0; round < most_rounds; ++round) {
    // From either end, as two causes may pay only together.
    const Accused upwards = fewest_causes(fit.suspects, fit.cost, start);
    const Accused downwards = fewest_causes(fit.suspects, fit.cost, fit.accused);
    const auto score = [&](const Accused& accused) {
      return solve(fit.suspects, fit.cost.values, fit.cost.sum(), accused).score;
    };
    const Accused before =
        std::exchange(fit.accused, score(upwards) <= score(downwards) ? upwards : downwards);
    if (fit.accused == before && !clear_a_false_cause(c, fit)) break;
    fit.cost = fit_jointly(c, fit.suspects, fit.accused,
                           progress.part(1.0 * round / most_rounds, (round + 1.0) / most_rounds));
  }
  for (;;) {
    const Solution solution = with_jackknife(fit);
    std::optional<std::size_t> weakest;
    double least = sigmas_to_list;
    for (std::size_t i = 0; i < fit.accused.size(); ++i) {
      const double significance = significance_of(solution, fit.suspects.all[i]);
      if (fit.accused[i] && !fit.suspects.all[i].is_coarse && significance < least)
        std::tie(weakest, least) = std::pair(i, significance);
    }
    if (!weakest) break;
    // Its share must not pass to another cause, so it stays free, and is just not reported.
    Suspect& dropped = fit.suspects.all[*weakest];
    dropped.tolerance = std::max(dropped.tolerance, part_of(solution.values, dropped).norm());
    fit.accused[*weakest] = false;
  }
  add_fine_mountings(c, fit);
}

Finding disagreement(const Comparison& c, std::size_t source, Quantity quantity, const std::string& how) {
  const std::string pair = capitalized(c.sources.all[0].words) + " and " + c.sources.all[source].words;
  Finding finding{.cause = "unexplained",
                  .title = pair + " disagree",
                  .text = pair + " disagree " + how,
                  .sure = false,
                  .evidence = plot_of(c, source, quantity)};
  finding.evidence.before = source_against_wheels(c, source, quantity, c.now);
  const MotionSource& own = c.sources.all[source];
  if (!c.windows[source].empty())
    finding.times = {{c.sources.instant(own.begin(c.windows[source].front()), c.now[source]),
                      c.sources.instant(own.end(c.windows[source].back()), c.now[source])}};
  return finding;
}

void report_calibration(const Comparison& comparison, const CalibrationFit& fit, const Experiment& experiment,
                        FaultReport& report, std::size_t first_finding) {
  CalibrationReport(comparison, fit, experiment).add_to(report, first_finding);
}

}  // namespace slamscope::faults
