#include "core/checking/moves.h"

#include <algorithm>

#include "core/checking/bugs.h"
#include "core/checking/limits.h"
#include "core/checking/number_fit.h"
#include "core/checking/own_filter.h"
#include "core/checking/settings.h"

namespace slamscope::checking {
namespace {

bool can_have(Bug::Id bug, int form, const Theory& theory, const Subject& subject) {
  if (!subject.replicable) return is_a_setting(bug, form) && theory.bug_count() == 0;
  switch (bug) {
    case Bug::noise_without_dt:
      return subject.has_rates && subject.has_uneven_period && form == 1;
    case Bug::no_cross_covariance_predict:
      return theory.maps();
    case Bug::no_pose_term_in_new_landmark:
    case Bug::first_sighting_twice:
      return theory.maps() && !theory.has_vague_landmarks();
    case Bug::ids_off_by_one:
      return !theory.maps() && subject.uses_ids;
    case Bug::motion_lost:
      return subject.has_split_readings;
    default:
      return !misreads_sigmas(bug, form);
  }
}

/// The noise moved from a distance and a turn to the pose, or back, and as far from the given sigmas as it
/// was.
Theory with_noise_moved(const Theory& theory, const Numbers& given) {
  const bool is_on_pose = theory.choice[Choice::noise] == Noise::pose;
  Theory other = theory.with(Choice::noise, is_on_pose ? Noise::controls : Noise::pose);
  for (int i = 0; i < 3; ++i) {
    const int of_pose = Number::pose_noise + i;
    const int of_control = Number::control + i / 2;
    const int from = is_on_pose ? of_pose : of_control;
    const int to = is_on_pose ? of_control : of_pose;
    if (given[from] > 0) other.number[to] = given[to] * theory.number[from] / given[from];
  }
  return other;
}

}  // namespace

std::vector<int> values_of(Choice::Id id, const Theory& theory, const Subject& subject) {
  const auto first = [](std::size_t count) {
    std::vector<int> values(count);
    for (int i = 0; i < std::ssize(values); ++i) values[i] = i;
    return values;
  };
  const bool replica = subject.replicable;
  const LogTraits& traits = subject.experiment.traits;
  switch (id) {
    case Choice::task:
      return first(may_change_task(theory, subject) && (subject.uses_ids || !replica) ? 2 : 0);
    case Choice::pairing:
      return first(subject.pairings.size());
    case Choice::degrees:
      return first(subject.may_be_degrees ? 2 : 0);
    case Choice::skips_first_update:
    case Choice::rows_before_update:
      return first(2);
    case Choice::first_predict:
      return first(replica ? FirstPredict::count : 0);
    case Choice::control:
      return first(replica ? WhichControl::count : 0);
    case Choice::integration:
      return first(replica && subject.has_arcs ? Integration::count : 0);
    case Choice::split:
      return first(replica && subject.has_split_readings ? Split::count : 0);
    case Choice::update:
      return first(replica ? Update::count : Update::scalar);
    case Choice::order:
      return first(replica && theory.choice[Choice::update] != Update::batch ? Order::count : 0);
    case Choice::noise: {
      std::vector<int> values = {Noise::controls, Noise::pose};
      if (subject.control_size == 2) values.push_back(Noise::with_slip);
      if (replica) values.push_back(Noise::both);
      if (replica && subject.has_rates && (subject.has_uneven_period || subject.has_split_readings)) {
        values.push_back(Noise::pose_by_dt);
        values.push_back(Noise::pose_by_dt2);
      }
      if (traits.control_kind <= ControlKind::velocities ||
          traits.control_kind == ControlKind::turn_move_turn)
        values.push_back(Noise::proportional);
      return values;
    }
    case Choice::reading:
      return first(traits.sighting_kind == SightingKind::range_bearing && !theory.maps() ? Reads::count : 0);
    case Choice::birth:
      return first(!theory.maps() ? 0 : replica ? Birth::count : Birth::first);
    case Choice::gates_in_turn:
      return first(std::isfinite(theory.gate()) ? 2 : 0);
    case Choice::association:
      return first(subject.uses_ids || replica ? 0 : association_variants().size());
    case Choice::ignores_aids:
      return first(!replica && (traits.has_gps || traits.has_compass) ? 2 : 0);
    case Choice::count:
      break;
  }
  return {};
}

bool may_change_task(const Theory& theory, const Subject& subject) {
  if (theory.choice[Choice::task] == Estimates::as_set || subject.log().landmarks.empty()) return false;
  return !subject.replicable || theory.maps() ||
         (theory.choice[Choice::reading] == Reads::both &&
          theory.labels->ids.size() <= most_replica_landmarks);
}

std::vector<Theory> other_choices(const Trial& trial, const Subject& subject, bool with_both_noises) {
  const Theory& theory = trial.theory;
  std::vector<Theory> theories;
  for (int i = 0; i < Choice::count; ++i) {
    const auto id = static_cast<Choice::Id>(i);
    for (const int value : values_of(id, theory, subject)) {
      if (value != theory.choice[id] && (with_both_noises || id != Choice::noise || value != Noise::both))
        theories.push_back(theory.with(id, value));
    }
  }
  if (const int noise = theory.choice[Choice::noise];
      subject.replicable && subject.has_arcs && (noise == Noise::controls || noise == Noise::pose))
    theories.push_back(with_noise_moved(theory, subject.given.number));
  if (subject.replicable && theory.maps() && !theory.has_vague_landmarks()) {
    for (const double sigma : {1, 10, 100, 1000})
      theories.emplace_back(theory.with(Choice::birth, Birth::vague_updated)).number[Number::vague] = sigma;
    // Only vague landmarks show the first σ x and σ y, so those that were fitted without them mean nothing.
    Theory round = theory.with(Choice::birth, Birth::vague_updated);
    std::fill_n(round.number.begin() + Number::start_sigma, 2, theory.number[Number::start_sigma + 2]);
    for (const double sigma : {5, 100}) theories.emplace_back(round).number[Number::vague] = sigma;
    theories.emplace_back(theory.with(Choice::birth, Birth::vague)).number[Number::vague] = 1000;
  }
  // A start far off and one update can give the first row as well as no update does.
  if (theory.choice[Choice::skips_first_update] == 0)
    theories.push_back(started_at_first_row(theory, subject).with(Choice::skips_first_update, 1));
  for (int order = 0;
       order < Order::count && subject.replicable && theory.choice[Choice::update] == Update::batch;
       ++order) {
    if (order != theory.choice[Choice::order])
      theories.push_back(theory.with(Choice::update, Update::sequential).with(Choice::order, order));
  }
  // A row stamped a frame late looks much like a control taken a frame early, or a row saved before its
  // update.
  for (int pairing = 0; pairing < std::ssize(subject.pairings); ++pairing) {
    if (pairing == theory.choice[Choice::pairing]) continue;
    const Theory paired = theory.with(Choice::pairing, pairing);
    const Theory resaved =
        paired.with(Choice::rows_before_update, 1 - theory.choice[Choice::rows_before_update]);
    theories.push_back(resaved);
    for (const int control : values_of(Choice::control, theory, subject)) {
      if (control != theory.choice[Choice::control])
        theories.insert(theories.end(),
                        {paired.with(Choice::control, control), resaved.with(Choice::control, control)});
    }
  }
  for (const int split : values_of(Choice::split, theory, subject)) {
    for (const int noise : {Noise::controls, Noise::pose, Noise::pose_by_dt}) {
      if (split != theory.choice[Choice::split] && noise != theory.choice[Choice::noise])
        theories.push_back(theory.with(Choice::split, split).with(Choice::noise, noise));
    }
  }
  for (int which = 0; which < 2 && (subject.replicable || !subject.experiment.traits.simulated); ++which) {
    add_limits(which, trial, subject, theories);
    // A limit on the bearing may leave out the very sighting that one on the range does, or the reverse.
    if (const int other = 1 - which; theory.limit[other] != subject.given.limit[other]) {
      Trial without = trial;
      without.theory.limit[other] = subject.given.limit[other];
      add_limits(which, without, subject, theories);
    }
  }
  return theories;
}

std::vector<Theory> more_bugs(const Theory& theory, const Subject& subject) {
  constexpr int most_bugs = 3;  // two, and one that stands in for something not yet found
  std::vector<Theory> theories;
  for (int i = 0; i < Bug::count; ++i) {
    const auto bug = static_cast<Bug::Id>(i);
    for (int form = 1; form <= form_count(bug) && (theory.bug[bug] != 0 || theory.bug_count() < most_bugs);
         ++form) {
      if (form != theory.bug[bug] && can_have(bug, form, theory, subject))
        theories.push_back(theory.with(bug, form));
    }
  }
  // Who forgets dt mostly takes a whole step up to each sighting, too.
  if (constexpr Bug::Id bug = Bug::noise_without_dt;
      subject.replicable && theory.bug[bug] == 0 && can_have(bug, 1, theory, subject)) {
    Theory& other = theories.emplace_back(
        with_given_sigmas(theory, subject).with(bug, 1).with(Choice::noise, Noise::controls));
    other.number = misread(other.number, bug, 1, subject);
    if (subject.has_split_readings) other.choice[Choice::split] = Split::separate_steps;
  }
  return theories;
}

std::vector<Theory> fewer_bugs(const Theory& theory) {
  std::vector<Theory> theories;
  for (int i = 0; i < Bug::count; ++i) {
    if (theory.bug[i] != 0) theories.push_back(theory.with(static_cast<Bug::Id>(i), 0));
  }
  return theories;
}

Theory plain_theory(const Theory& theory, const Subject& subject) {
  Theory plain = subject.given;
  for (const Choice::Id id : {Choice::degrees, Choice::task, Choice::association})
    plain.choice[id] = theory.choice[id];
  plain.labels = theory.labels;
  return plain;
}

Theory started_at_first_row(Theory theory, const Subject& subject) {
  if (const Pose first = subject.their_pose(theory, 0); first.allFinite())
    std::copy(first.begin(), first.end(), theory.number.begin() + Number::start);
  return theory;
}

Theory with_given_sigmas(Theory theory, const Subject& subject) {
  std::copy(subject.given.number.begin() + Number::start_sigma, subject.given.number.begin() + Number::knob,
            theory.number.begin() + Number::start_sigma);
  return theory;
}

std::vector<Theory> misread_sigmas(const Theory& theory, const Subject& subject) {
  std::vector<Theory> theories;
  for (const auto& [bug, form] : {std::pair<Bug::Id, int>{Bug::sigma_as_variance, 1},
                                  {Bug::q_and_r_swapped, 1},
                                  {Bug::degrees_for_radians, DegreesForm::both_sigmas},
                                  {Bug::degrees_for_radians, DegreesForm::bearing_sigma}}) {
    Theory& other = theories.emplace_back(with_given_sigmas(theory, subject));
    other.number = misread(other.number, bug, form, subject);
  }
  return theories;
}

std::vector<Theory> other_numbers(const Theory& theory, const Subject& subject) {
  const Pose first_row = subject.their_pose(theory, 0);
  std::vector<Theory> theories;
  for (const double sigma : {0.0, 0.1, 1.0, 50.0}) {
    for (const Pose& start : {Pose(&subject.given.number[Number::start]), first_row}) {
      Theory& other = theories.emplace_back(theory);
      std::copy(start.begin(), start.end(), other.number.begin() + Number::start);
      std::fill_n(other.number.begin() + Number::start_sigma, 3, sigma);
    }
  }
  for (const double factor : {0.15, 1.0, 7.0, 50.0}) {
    Theory& other = theories.emplace_back(with_given_sigmas(theory, subject));
    for (int id = Number::control; id < Number::range; ++id) other.number[id] *= factor;
  }
  for (const double factor : {0.15, 7.0})
    theories.emplace_back(with_given_sigmas(theory, subject)).number[Number::bearing] *= factor;
  for (Theory& other : misread_sigmas(theory, subject)) theories.push_back(std::move(other));
  return theories;
}

std::vector<Theory> other_labels(const Theory& theory, Judge& judge) {
  const Subject& subject = judge.subject();
  std::vector<Theory> theories;
  if (subject.uses_ids || !subject.replicable) return theories;
  for (int variant = 0; variant < std::ssize(association_variants()); ++variant)
    theories.push_back(theory.with(Choice::association, variant));
  // The gates depend on the sigmas' common scale, which the path does not give.
  for (const int id : {static_cast<int>(Number::bearing), static_cast<int>(Number::control)}) {
    const double factor = subject.given.number[id] / theory.number[id];
    if (factor > 0.05 && factor < 20) theories.push_back(with_sigmas_scaled(theory, factor, subject));
  }
  if (may_change_task(theory, subject))
    theories.push_back(theory.with(Choice::task, 1 - theory.choice[Choice::task]));
  for (Theory& other : theories) {
    Theory correct = other.without_bugs();
    if (!judge.is_spent()) other.labels = judge.label(correct);
  }
  return theories;
}

}  // namespace slamscope::checking
