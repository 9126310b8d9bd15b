#include "core/checking/strategy.h"

#include <algorithm>
#include <map>

#include "core/checking/audit.h"
#include "core/checking/fresh_start.h"
#include "core/checking/gate.h"
#include "core/checking/knobs.h"
#include "core/checking/moves.h"
#include "core/checking/number_fit.h"
#include "core/checking/placing.h"
#include "core/checking/roaming.h"
#include "core/checking/survey.h"
#include "core/checking/suspicion.h"

namespace slamscope::checking {
namespace {

/// Kept back for the last stage, which weighs what the others could not prove.
constexpr double weighing_shares = 1.6;

/// A row or two that were saved wrongly, after which the path goes on as before. No filter does that.
bool has_stray_rows_only(Judge& judge, const Lead& lead) {
  if (lead.proven.rows == 0 || !lead.theory.is_correct()) return false;
  const Window whole{all_rows};
  const Eigen::ArrayXd sizes = judge.judge(lead.theory, whole).residuals.cwiseAbs().colwise().maxCoeff();
  return (sizes > 1.5 * residual_bound(whole)).count() <= 2 && sizes.maxCoeff() > 2 * residual_bound(whole) &&
         sizes[sizes.size() - 1] <= residual_bound(whole);
}

/// The given filter with the given numbers, as it is or with one change. A wrong guess ends in a few rows.
std::optional<Lead> lead_as_given(Judge& judge) {
  const Subject& subject = judge.subject();

  const Lead given{subject.given, {judge.rows_held(subject.given, {all_rows})}, false, subject.given, {}};
  if (given.proven.rows == judge.row_count(subject.given)) return whole_lead(subject.given);
  if (has_stray_rows_only(judge, given)) return given;
  for (const Theory& theory : more_bugs(subject.given, subject)) {
    if (!judge.is_spent() && judge.holds_throughout(theory, {all_rows})) return whole_lead(theory);
  }
  if (!subject.replicable) return std::nullopt;
  const std::optional<Theory> bent = given_with_one_knob(judge);
  return bent ? std::optional(whole_lead(*bent)) : std::nullopt;
}

class Strategy {
 public:
  Strategy(Judge& judge, double work)
      : judge_(judge),
        subject_(judge.subject()),
        work_(work),
        other_task_(subject_.given.maps() ? Estimates::pose : Estimates::pose_and_map),
        has_other_task_(subject_.uses_ids && may_change_task(subject_.given, subject_)) {}

  Finding run() {
    judge_.set_ceiling((search_shares - weighing_shares) * work_);
    search_briefly();
    if (!subject_.replicable || has_stray_rows_only(judge_, lead_)) return {lead_};
    for (const auto stage :
         {&Strategy::search_for_the_start, &Strategy::search_for_a_gate, &Strategy::search_within_their_range,
          &Strategy::search_with_slack, &Strategy::audit_each_stage, &Strategy::search_further_on,
          &Strategy::search_for_the_start, &Strategy::search_with_knobs, &Strategy::free_each_stage,
          &Strategy::search_with_stated_sigmas, &Strategy::search_at_length, &Strategy::search_further_on,
          &Strategy::search_for_likely_faults, &Strategy::search_afresh, &Strategy::search_further_on,
          &Strategy::search_with_knobs, &Strategy::free_each_stage, &Strategy::search_at_random}) {
      if (!is_over()) (this->*stage)();
    }
    judge_.set_ceiling(search_shares * work_);
    if (!lead_.explains_all) search_for_likely_faults();
    return conclude({lead_, place_, likely_bugs_}, audited_place_, rough_);
  }

 private:
  [[nodiscard]] bool is_over() const { return lead_.explains_all || judge_.work_to_ceiling() <= 0; }
  void allow(double shares) { judge_.allow(shares * work_); }

  void also_try(std::vector<Theory> seeds, const Effort& effort, const Window& from = {}) {
    Lead other = pursue(judge_, std::move(seeds), effort, from);
    if (!other.explains_all && other.theory.probe != Place::none && other.proven.rows > lead_.proven.rows) {
      // Its knobs may only copy a choice.
      allow(0.5);
      if (const Theory simple = simplest(judge_, other.theory, other.proven); simple.probe == Place::none) {
        allow(1);
        other = pursue(judge_, {simple}, {2}, other.stuck);
      }
    }
    // A knob that explains only a part is no lead to search on from, but may show the place.
    if (!other.explains_all && (other.closest.probe != Place::none || other.theory.probe != Place::none)) {
      if (place_ == Place::none &&
          other.proven.rows / 3 > std::max(lead_.proven.rows, 4 * judge_.opening_rows(other.theory)) / 2) {
        place_ = bent_place(other.theory);
        placed_rows_ = other.proven.rows;
      }
      bent_.push_back(other.closest);
      return;
    }
    if (!is_better_lead(judge_, other, lead_)) return;
    // What was placed to make up for the old lead may be no fault at all.
    if (other.proven.rows / 2 > std::max(lead_.proven.rows, placed_rows_)) place_ = Place::none;
    if (other.proven.rows < lead_.proven.rows && !other.explains_all) {
      other.theory = lead_.theory;
      other.proven = lead_.proven;
    }
    lead_ = std::move(other);
  }

  void search_briefly() {
    allow(2.5);
    lead_ = pursue(judge_, first_theories(judge_, subject_.given), {subject_.replicable ? 2 : 5});
    if (lead_.explains_all || lead_.proven.rows > 2 * judge_.opening_rows(lead_.theory) || !has_other_task_)
      return;
    allow(2);
    also_try(first_theories(judge_, plain_start(judge_, subject_.given, other_task_)), {2});
  }

  /// Every single step is right, and the whole path is not.
  void search_for_the_start() {
    if (lead_.proven.rows != all_rows ||
        std::exchange(started_key_, lead_.theory.key()) == lead_.theory.key())
      return;
    allow(1.5);
    if (const std::optional<Theory> started = with_start_found(judge_, lead_.theory))
      lead_ = whole_lead(*started);
  }

  void search_for_a_gate() {
    allow(1.5);
    if (subject_.uses_ids) lead_ = pursue_with_gate(judge_, lead_);
  }

  /// Single precision, or a huge first variance, leaves errors that no other program repeats.
  void search_with_slack() {
    const double tolerance = subject_.tolerance(lead_.closest, 0).maxCoeff();
    const double worst = tolerance * std::sqrt(judge_.judge(lead_.closest, lead_.stuck).sizes.maxCoeff());
    for (const double slack : {2e-5, 5e-4}) {
      if (rough_ || is_over() || slack < 3 * tolerance || worst > 2 * slack) continue;
      allow(0.7);
      judge_.set_slack(slack);
      const Lead rough = pursue(judge_, {lead_.closest}, {1}, lead_.stuck);
      judge_.set_slack(0);
      if (rough.explains_all) rough_ = Finding{.lead = rough, .slack = slack};
      // It has passed what held the exact search up, and may have learnt much from the rows beyond.
      if (rough.theory.key() == lead_.closest.key()) continue;
      allow(1);
      also_try({rough.theory}, {2}, {2 * judge_.opening_rows(rough.theory) + lead_.stuck.rows, true});
    }
  }

  void audit_each_stage() {
    if (lead_.proven.rows == all_rows) return;
    const Audited audited = audit_stages(judge_, lead_, 1.5 * work_);
    audited_place_ = audited.place;
    const auto is_known = [&](const Theory& fit) {
      return fit.key() == lead_.closest.key() && subject_.estimate.extras.empty();
    };
    if (std::all_of(audited.fits.begin(), audited.fits.end(), is_known)) return;
    allow(1);
    also_try(audited.fits, {1}, lead_.stuck);
  }

  /// A wrong range limit is the easiest way round an update that does not fit, and hides what it would show.
  void search_within_their_range() {
    allow(1.5);
    const std::optional<RangeLimit> limit = survey_range_limit(judge_, lead_.closest);
    if (!limit) return;
    const std::size_t opening_before = judge_.opening_rows(lead_.theory);
    judge_.assume(limit);
    const std::size_t opening = judge_.opening_rows(lead_.theory);
    if (!judge_.rules_out(lead_.closest) &&
        (2 * opening < 3 * opening_before || lead_.proven.rows > 2 * opening))
      return;
    std::vector<Theory> seeds = first_theories(judge_, subject_.given);
    seeds.insert(seeds.end(), {lead_.closest, lead_.closest.without_bugs()});
    lead_ = pursue(judge_, std::move(seeds), {2});
  }

  /// The first row that fails often fails by little. The rows long after it say more.
  [[nodiscard]] Window far_window() const {
    const std::size_t rows = std::min(lead_.proven.rows, judge_.row_count(lead_.theory));
    return {std::max(std::min<std::size_t>(2 * rows + 200, 2000), rows_past(rows)), true};
  }

  void search_further_on() {
    if (lead_.proven.rows <= surveyed_rows_ || lead_.proven.rows < 2 * judge_.opening_rows(lead_.theory))
      return;
    surveyed_rows_ = lead_.proven.rows;
    Theory sound = lead_.closest.without_bugs();
    Theory plain = with_given_sigmas(sound, subject_);
    plain.limit = lead_.theory.limit;
    allow(2);
    also_try({lead_.theory, sound, plain}, {2, false}, far_window());
  }

  /// Where every single step is right, no stage can be blamed.
  void search_with_knobs() {
    if (lead_.proven.rows == all_rows || std::exchange(bent_key_, lead_.closest.key()) == lead_.closest.key())
      return;
    const std::size_t opening = judge_.opening_rows(lead_.closest);
    const Window window = {lead_.proven.rows == 0 ? opening : rows_past(lead_.proven.rows) + 4 * opening,
                           true};
    Theory sound = lead_.closest.without_bugs();
    Theory plain = with_given_sigmas(sound, subject_);
    for (const Choice::Id id : {Choice::noise, Choice::integration})
      plain.choice[id] = subject_.given.choice[id];
    std::vector<Theory> seeds = {sound, plain};
    if (lead_.closest.bug_count() > 0) seeds.insert(seeds.begin(), lead_.closest);
    // The other task may lead only because it can shrug off the very fault.
    if (const int task = subject_.given.choice[Choice::task]; sound.choice[Choice::task] != task) {
      allow(0.7);
      const Theory start = plain_start(judge_, sound, task);
      also_try({start, started_at_first_row(start, subject_).with(Choice::skips_first_update, 1)},
               {0, true, true, [task](const Theory& other) { return other.choice[Choice::task] != task; }},
               {2 * opening, true});
    }
    for (const Theory& seed : seeds) {
      if (is_over()) return;
      allow(0.7);
      also_try({seed}, {0, true, true}, window);
    }
  }

  void free_each_stage() {
    const bool uses_extras = !freed_key_.empty() && !subject_.estimate.extras.empty();
    const bool is_new = std::exchange(freed_key_, lead_.closest.key()) != lead_.closest.key();
    if (!uses_extras && (!is_new || lead_.proven.rows == all_rows)) return;
    const Placing placing =
        place_fault(judge_, lead_, uses_extras, std::min(1.5 * work_, judge_.work_to_ceiling()));
    if (placing.exact) lead_ = *placing.exact;
    if (placing.place != Place::none) place_ = placing.place;
  }

  /// Free sigmas make up for a part of anything. Those that the student was given, or misread, do not.
  void search_with_stated_sigmas() {
    const Window window =
        lead_.proven.rows > 0 ? lead_.stuck : Window{judge_.opening_rows(lead_.closest), true};
    allow(0.5);
    const int noise = subject_.given.choice[Choice::noise];
    for (const Theory& seed : stated_theories(judge_, lead_, window)) {
      if (is_over()) return;
      allow(0.7);
      also_try(
          {seed},
          {1, true, false, [noise](const Theory& other) { return other.choice[Choice::noise] != noise; }},
          window);
      for (int id = 0; id < Number::knob; ++id) lead_.theory.pinned[id] = lead_.closest.pinned[id] = false;
    }
  }

  void search_at_length() {
    allow(1.5);
    also_try({lead_.closest}, {7}, lead_.proven.rows > 0 ? lead_.stuck : Window{});
    if (lead_.proven.rows > 8 * judge_.opening_rows(lead_.theory)) return;  // the opening rows are explained
    Theory sound = lead_.closest.without_bugs();
    std::vector<Theory> bases = {plain_start(judge_, sound, subject_.given.choice[Choice::task]), sound};
    if (has_other_task_) bases.push_back(plain_start(judge_, sound, other_task_));
    if (has_other_task_ && sound.maps()) bases.push_back(with_given_sigmas(bases.back(), subject_));
    if (sound.maps() != subject_.given.maps()) std::reverse(bases.begin(), bases.end());
    allow(2);
    for (const Theory& base : bases) {
      if (!lead_.explains_all && !judge_.is_spent()) also_try(paired_theories(judge_, base), {2});
    }
  }

  void search_afresh() {
    std::vector<int> tasks = {lead_.closest.choice[Choice::task]};
    if (has_other_task_ && lead_.proven.rows == 0) tasks = {subject_.given.choice[Choice::task], other_task_};
    for (const int task : tasks) {
      if (is_over()) return;
      allow(2);
      std::vector<Theory> seeds = fresh_theories(judge_, lead_, task);
      allow(1);
      if (!seeds.empty())
        also_try(std::move(seeds), {2}, {lead_.proven.rows > 0 ? lead_.stuck.rows : 0, true});
    }
  }

  /// With the work that the other stages have left, and as much of it for either task.
  void search_at_random() {
    std::mt19937 dice;
    std::map<int, double> spent = {{lead_.closest.choice[Choice::task], 0}};
    if (has_other_task_ && lead_.proven.rows < 4 * judge_.opening_rows(lead_.theory))
      spent = {{subject_.given.choice[Choice::task], 0}, {other_task_, 0}};
    while (!is_over()) {
      auto& [task, work] =
          *std::min_element(spent.begin(), spent.end(), [](auto a, auto b) { return a.second < b.second; });
      allow(1);
      Excursion trip = draw_excursion(judge_, lead_, task, dice);
      const Trial trial = climb(judge_, trip.seeds, trip.window, trip.effort);
      if (trial.holds || trial.score < judge_.judge(lead_.closest, trip.window).score - 4)
        also_try({trial.theory}, {2, true, trip.effort.turns_knobs},
                 {std::max(trip.window.rows, judge_.opening_rows(trial.theory)), true});
      work += judge_.work();
    }
  }

  void search_for_likely_faults() {
    if (std::exchange(weighed_key_, lead_.closest.key()) == lead_.closest.key()) return;
    const std::size_t proven = std::min(lead_.proven.rows, judge_.row_count(lead_.theory));
    const Window window{2 * judge_.opening_rows(lead_.closest) + (proven > 0 ? rows_past(proven) : 0), true};
    bent_.insert(bent_.begin(), lead_.closest);
    const Suspicion suspicion = weigh_faults(judge_, bent_, window, weighing_shares * work_);
    bent_ = {suspicion.closest};
    likely_bugs_ = suspicion.bugs;
    if (place_ == Place::none) place_ = suspicion.place;
    if (!judge_.judge(suspicion.closest, window).holds) return;
    allow(1.5);
    also_try({suspicion.closest}, {2, true, suspicion.closest.probe != Place::none}, window);
  }

  Judge& judge_;
  const Subject& subject_;
  double work_;
  int other_task_;
  bool has_other_task_;
  Lead lead_;
  Place place_ = Place::none;  ///< the likeliest, for a fault that nothing explains in full
  Place audited_place_ = Place::none;
  std::optional<Finding> rough_;  ///< explains every row, but with slack
  BugForms likely_bugs_{};
  std::vector<Theory> bent_;     ///< the closest of each search with knobs
  std::size_t placed_rows_ = 0;  ///< that a knob at that place explains
  std::size_t surveyed_rows_ = 0;
  std::string started_key_;
  std::string bent_key_;
  std::string freed_key_;
  std::string weighed_key_;
};

}  // namespace

Finding find_lead(Judge& judge, double work) {
  judge.allow(work);
  if (std::optional<Lead> lead = lead_as_given(judge)) return {std::move(*lead)};
  return Strategy(judge, work).run();
}

}  // namespace slamscope::checking
