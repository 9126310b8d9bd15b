#include "core/checking/path/search/moves.h"

#include <algorithm>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/misreadings.h"
#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/replay/own_filter.h"
#include "core/checking/path/search/limits.h"
#include "core/checking/path/settings.h"

namespace slamscope::checking {
namespace {

bool can_have(Bug::Id bug, int form, const FilterHypothesis& hypothesis, const PathProblem& problem) {
  if (!problem.replicable) return is_a_setting(bug, form) && hypothesis.bug_count() == 0;
  switch (bug) {
    case Bug::noise_without_dt:
      return problem.has_rates && problem.has_uneven_period && form == 1;
    case Bug::no_cross_covariance_predict:
      return hypothesis.maps();
    case Bug::no_pose_term_in_new_landmark:
    case Bug::first_sighting_twice:
      return hypothesis.maps() && !hypothesis.has_vague_landmarks();
    case Bug::ids_off_by_one:
      return !hypothesis.maps() && problem.uses_ids;
    case Bug::motion_lost:
      return problem.has_split_readings;
    default:
      return !misreads_sigmas(bug, form);
  }
}

/// The noise moved from a distance and a turn to the pose, or back, and as far from the given sigmas as it
/// was.
FilterHypothesis with_noise_moved(const FilterHypothesis& hypothesis, const Numbers& given) {
  const bool is_on_pose = hypothesis.choice[Choice::noise] == Noise::pose;
  FilterHypothesis other = hypothesis.with(Choice::noise, is_on_pose ? Noise::controls : Noise::pose);
  for (int i = 0; i < 3; ++i) {
    const int of_pose = Number::pose_noise + i;
    const int of_control = Number::control + i / 2;
    const int from = is_on_pose ? of_pose : of_control;
    const int to = is_on_pose ? of_control : of_pose;
    if (given[from] > 0) other.number[to] = given[to] * hypothesis.number[from] / given[from];
  }
  return other;
}

}  // namespace

std::vector<int> values_of(Choice::Id id, const FilterHypothesis& hypothesis, const PathProblem& problem) {
  const auto first = [](std::size_t count) {
    std::vector<int> values(count);
    for (int i = 0; i < std::ssize(values); ++i) values[i] = i;
    return values;
  };
  const bool replica = problem.replicable;
  const LogTraits& traits = problem.experiment.traits;
  switch (id) {
    case Choice::task:
      return first(may_change_task(hypothesis, problem) && (problem.uses_ids || !replica) ? 2 : 0);
    case Choice::pairing:
      return first(problem.pairings.size());
    case Choice::degrees:
      return first(problem.may_be_degrees ? 2 : 0);
    case Choice::skips_first_update:
    case Choice::rows_before_update:
      return first(2);
    case Choice::first_predict:
      return first(replica ? FirstPredict::count : 0);
    case Choice::control:
      return first(replica ? WhichControl::count : 0);
    case Choice::integration:
      return first(replica && problem.has_arcs ? Integration::count : 0);
    case Choice::split:
      return first(replica && problem.has_split_readings ? Split::count : 0);
    case Choice::update:
      return first(replica ? Update::count : Update::scalar);
    case Choice::order:
      return first(replica && hypothesis.choice[Choice::update] != Update::batch ? Order::count : 0);
    case Choice::noise: {
      std::vector<int> values = {Noise::controls, Noise::pose};
      if (problem.control_size == 2) values.push_back(Noise::with_slip);
      if (replica) values.push_back(Noise::both);
      if (replica && problem.has_rates && (problem.has_uneven_period || problem.has_split_readings)) {
        values.push_back(Noise::pose_by_dt);
        values.push_back(Noise::pose_by_dt2);
      }
      if (traits.control_kind <= ControlKind::velocities ||
          traits.control_kind == ControlKind::turn_move_turn)
        values.push_back(Noise::proportional);
      return values;
    }
    case Choice::reading:
      return first(traits.sighting_kind == SightingKind::range_bearing && !hypothesis.maps() ? Reads::count
                                                                                             : 0);
    case Choice::birth:
      return first(!hypothesis.maps() ? 0 : replica ? Birth::count : Birth::first);
    case Choice::association:
      return first(problem.uses_ids || replica ? 0 : association_variants().size());
    case Choice::ignores_aids:
      return first(!replica && (traits.has_gps || traits.has_compass) ? 2 : 0);
    case Choice::count:
      break;
  }
  return {};
}

bool may_change_task(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  if (hypothesis.choice[Choice::task] == Estimates::as_set || problem.log().landmarks.empty()) return false;
  return !problem.replicable || hypothesis.maps() ||
         (hypothesis.choice[Choice::reading] == Reads::both &&
          hypothesis.labels->ids.size() <= most_replica_landmarks);
}

std::vector<FilterHypothesis> other_choices(const Trial& trial, const PathProblem& problem,
                                            bool with_both_noises) {
  const FilterHypothesis& hypothesis = trial.hypothesis;
  std::vector<FilterHypothesis> hypotheses;
  for (int i = 0; i < Choice::count; ++i) {
    const auto id = static_cast<Choice::Id>(i);
    for (const int value : values_of(id, hypothesis, problem)) {
      if (value != hypothesis.choice[id] && (with_both_noises || id != Choice::noise || value != Noise::both))
        hypotheses.push_back(hypothesis.with(id, value));
    }
  }
  if (const int noise = hypothesis.choice[Choice::noise];
      problem.replicable && problem.has_arcs && (noise == Noise::controls || noise == Noise::pose))
    hypotheses.push_back(with_noise_moved(hypothesis, problem.given.number));
  if (problem.replicable && hypothesis.maps() && !hypothesis.has_vague_landmarks()) {
    for (const double sigma : {1, 10, 100, 1000})
      hypotheses.emplace_back(hypothesis.with(Choice::birth, Birth::vague_updated)).number[Number::vague] =
          sigma;
    // Only vague landmarks show the first σ x and σ y, so those that were fitted without them mean nothing.
    FilterHypothesis round = hypothesis.with(Choice::birth, Birth::vague_updated);
    std::fill_n(round.number.begin() + Number::start_sigma, 2, hypothesis.number[Number::start_sigma + 2]);
    for (const double sigma : {5, 100}) hypotheses.emplace_back(round).number[Number::vague] = sigma;
    hypotheses.emplace_back(hypothesis.with(Choice::birth, Birth::vague)).number[Number::vague] = 1000;
  }
  // A start far off and one update can give the first row as well as no update does.
  if (hypothesis.choice[Choice::skips_first_update] == 0)
    hypotheses.push_back(started_at_first_row(hypothesis, problem).with(Choice::skips_first_update, 1));
  for (int order = 0;
       order < Order::count && problem.replicable && hypothesis.choice[Choice::update] == Update::batch;
       ++order) {
    if (order != hypothesis.choice[Choice::order])
      hypotheses.push_back(hypothesis.with(Choice::update, Update::sequential).with(Choice::order, order));
  }
  // A row stamped a frame late looks much like a control taken a frame early, or a row saved before its
  // update.
  for (int pairing = 0; pairing < std::ssize(problem.pairings); ++pairing) {
    if (pairing == hypothesis.choice[Choice::pairing]) continue;
    const FilterHypothesis paired = hypothesis.with(Choice::pairing, pairing);
    const FilterHypothesis resaved =
        paired.with(Choice::rows_before_update, 1 - hypothesis.choice[Choice::rows_before_update]);
    hypotheses.push_back(resaved);
    for (const int control : values_of(Choice::control, hypothesis, problem)) {
      if (control != hypothesis.choice[Choice::control])
        hypotheses.insert(hypotheses.end(),
                          {paired.with(Choice::control, control), resaved.with(Choice::control, control)});
    }
  }
  for (const int split : values_of(Choice::split, hypothesis, problem)) {
    for (const int noise : {Noise::controls, Noise::pose, Noise::pose_by_dt}) {
      if (split != hypothesis.choice[Choice::split] && noise != hypothesis.choice[Choice::noise])
        hypotheses.push_back(hypothesis.with(Choice::split, split).with(Choice::noise, noise));
    }
  }
  for (int which = 0; which < 2 && (problem.replicable || !problem.experiment.traits.simulated); ++which) {
    add_limits(which, trial, problem, hypotheses);
    // A limit on the bearing may leave out the very sighting that one on the range does, or the reverse.
    if (const int other = 1 - which; hypothesis.limit[other] != problem.given.limit[other]) {
      Trial without = trial;
      without.hypothesis.limit[other] = problem.given.limit[other];
      add_limits(which, without, problem, hypotheses);
    }
  }
  return hypotheses;
}

std::vector<FilterHypothesis> more_bugs(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  constexpr int most_bugs = 3;  // two, and one that stands in for something not yet found
  std::vector<FilterHypothesis> hypotheses;
  for (int i = 0; i < Bug::count; ++i) {
    const auto bug = static_cast<Bug::Id>(i);
    for (int form = 1;
         form <= form_count(bug) && (hypothesis.bug[bug] != 0 || hypothesis.bug_count() < most_bugs);
         ++form) {
      if (form != hypothesis.bug[bug] && can_have(bug, form, hypothesis, problem))
        hypotheses.push_back(hypothesis.with(bug, form));
    }
  }
  // Who forgets dt mostly takes a whole step up to each sighting, too.
  if (constexpr Bug::Id bug = Bug::noise_without_dt;
      problem.replicable && hypothesis.bug[bug] == 0 && can_have(bug, 1, hypothesis, problem)) {
    FilterHypothesis& other = hypotheses.emplace_back(
        with_given_sigmas(hypothesis, problem).with(bug, 1).with(Choice::noise, Noise::controls));
    other.number = misread(other.number, bug, 1, problem);
    if (problem.has_split_readings) other.choice[Choice::split] = Split::separate_steps;
  }
  return hypotheses;
}

std::vector<FilterHypothesis> fewer_bugs(const FilterHypothesis& hypothesis) {
  std::vector<FilterHypothesis> hypotheses;
  for (int i = 0; i < Bug::count; ++i) {
    if (hypothesis.bug[i] != 0) hypotheses.push_back(hypothesis.with(static_cast<Bug::Id>(i), 0));
  }
  return hypotheses;
}

FilterHypothesis plain_hypothesis(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  FilterHypothesis plain = problem.given;
  for (const Choice::Id id : {Choice::degrees, Choice::task, Choice::association})
    plain.choice[id] = hypothesis.choice[id];
  plain.labels = hypothesis.labels;
  return plain;
}

FilterHypothesis started_at_first_row(FilterHypothesis hypothesis, const PathProblem& problem) {
  if (const Pose first = problem.their_pose(hypothesis, 0); first.allFinite())
    std::copy(first.begin(), first.end(), hypothesis.number.begin() + Number::start);
  return hypothesis;
}

FilterHypothesis with_given_sigmas(FilterHypothesis hypothesis, const PathProblem& problem) {
  std::copy(problem.given.number.begin() + Number::start_sigma,
            problem.given.number.begin() + Number::perturbation,
            hypothesis.number.begin() + Number::start_sigma);
  return hypothesis;
}

std::vector<FilterHypothesis> misread_sigmas(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  std::vector<FilterHypothesis> hypotheses;
  for (const auto& [bug, form] : {std::pair<Bug::Id, int>{Bug::sigma_as_variance, 1},
                                  {Bug::q_and_r_swapped, 1},
                                  {Bug::degrees_for_radians, DegreesForm::both_sigmas},
                                  {Bug::degrees_for_radians, DegreesForm::bearing_sigma}}) {
    FilterHypothesis& other = hypotheses.emplace_back(with_given_sigmas(hypothesis, problem));
    other.number = misread(other.number, bug, form, problem);
  }
  return hypotheses;
}

std::vector<FilterHypothesis> other_numbers(const FilterHypothesis& hypothesis, const PathProblem& problem) {
  const Pose first_row = problem.their_pose(hypothesis, 0);
  std::vector<FilterHypothesis> hypotheses;
  for (const double sigma : {0.0, 0.1, 1.0, 50.0}) {
    for (const Pose& start : {Pose(&problem.given.number[Number::start]), first_row}) {
      FilterHypothesis& other = hypotheses.emplace_back(hypothesis);
      std::copy(start.begin(), start.end(), other.number.begin() + Number::start);
      std::fill_n(other.number.begin() + Number::start_sigma, 3, sigma);
    }
  }
  for (const double factor : {0.15, 1.0, 7.0, 50.0}) {
    FilterHypothesis& other = hypotheses.emplace_back(with_given_sigmas(hypothesis, problem));
    for (int id = Number::control; id < Number::range; ++id) other.number[id] *= factor;
  }
  for (const double factor : {0.15, 7.0})
    hypotheses.emplace_back(with_given_sigmas(hypothesis, problem)).number[Number::bearing] *= factor;
  for (FilterHypothesis& other : misread_sigmas(hypothesis, problem)) hypotheses.push_back(std::move(other));
  return hypotheses;
}

std::vector<FilterHypothesis> other_labels(const FilterHypothesis& hypothesis, ReplayScorer& scorer) {
  const PathProblem& problem = scorer.problem();
  std::vector<FilterHypothesis> hypotheses;
  if (problem.uses_ids || !problem.replicable) return hypotheses;
  for (int variant = 0; variant < std::ssize(association_variants()); ++variant)
    hypotheses.push_back(hypothesis.with(Choice::association, variant));
  // The gates depend on the sigmas' common scale, which the path does not give.
  for (const int id : {static_cast<int>(Number::bearing), static_cast<int>(Number::control)}) {
    const double factor = problem.given.number[id] / hypothesis.number[id];
    if (factor > 0.05 && factor < 20) hypotheses.push_back(with_sigmas_scaled(hypothesis, factor, problem));
  }
  if (may_change_task(hypothesis, problem))
    hypotheses.push_back(hypothesis.with(Choice::task, 1 - hypothesis.choice[Choice::task]));
  for (FilterHypothesis& other : hypotheses) {
    FilterHypothesis correct = other.without_bugs();
    if (!scorer.is_spent()) other.labels = scorer.label(correct);
  }
  return hypotheses;
}

}  // namespace slamscope::checking
