#include "core/analysis/checking/strategy.h"

#include <algorithm>

#include "core/analysis/checking/fresh_start.h"
#include "core/analysis/checking/moves.h"
#include "core/analysis/checking/number_fit.h"
#include "core/analysis/checking/placing.h"

namespace slamscope::checking {
namespace {

Lead whole_lead(const Theory& theory) { return {theory, {all_rows}, true, theory, {}}; }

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

  std::pair<Lead, Place> run() {
    search_briefly();
    if (lead_.explains_all || !subject_.replicable || has_stray_rows_only(judge_, lead_))
      return {lead_, Place::none};
    Placing placing = place_fault(judge_, lead_, false, 1.5 * work_, 0.5);
    if (!placing.exact) {
      const std::string before = lead_.closest.key();
      search_at_length();
      search_afresh();
      if (lead_.explains_all) return {lead_, Place::none};
      const bool has_extras = !subject_.estimate.extras.empty();
      if (has_extras || lead_.closest.key() != before) {
        Placing again = place_fault(judge_, lead_, has_extras, 1.5 * work_, 0.8);
        if (again.exact || again.place != Place::none || !has_extras) placing = std::move(again);
      }
    }
    return {placing.exact.value_or(lead_), placing.place};
  }

 private:
  void also_try(std::vector<Theory> seeds, int patience, const Window& from = {}) {
    Lead other = pursue(judge_, std::move(seeds), {patience}, from);
    if (!is_better_lead(judge_, other, lead_)) return;
    if (other.proven.rows < lead_.proven.rows && !other.explains_all) {
      other.theory = lead_.theory;
      other.proven = lead_.proven;
    }
    lead_ = std::move(other);
  }

  void search_briefly() {
    judge_.allow(2.5 * work_, 0.2);
    lead_ = pursue(judge_, first_theories(judge_, subject_.given), {subject_.replicable ? 2 : 5});
    if (lead_.explains_all || lead_.proven.rows > 2 * judge_.opening_rows(lead_.theory) || !has_other_task_)
      return;
    judge_.allow(2 * work_, 0.3);
    also_try(first_theories(judge_, plain_start(judge_, subject_.given, other_task_)), 2);
  }

  void search_at_length() {
    judge_.allow(1.5 * work_, 0.6);
    also_try({lead_.closest}, 7, lead_.proven.rows > 0 ? lead_.stuck : Window{});
    if (lead_.proven.rows > 8 * judge_.opening_rows(lead_.theory)) return;  // the opening rows are explained
    Theory sound = lead_.closest;
    sound.bug = {};
    std::vector<Theory> bases = {plain_start(judge_, sound, subject_.given.choice[Choice::task]), sound};
    if (has_other_task_) bases.push_back(plain_start(judge_, sound, other_task_));
    if (has_other_task_ && sound.maps()) bases.push_back(with_given_sigmas(bases.back(), subject_));
    if (sound.maps() != subject_.given.maps()) std::reverse(bases.begin(), bases.end());
    judge_.allow(2 * work_, 0.7);
    for (const Theory& base : bases) {
      if (!lead_.explains_all && !judge_.is_spent()) also_try(paired_theories(judge_, base), 2);
    }
  }

  void search_afresh() {
    std::vector<int> tasks = {lead_.closest.choice[Choice::task]};
    if (has_other_task_ && lead_.proven.rows == 0) tasks = {subject_.given.choice[Choice::task], other_task_};
    for (const int task : tasks) {
      if (lead_.explains_all) return;
      judge_.allow(2 * work_, 0.7);
      std::vector<Theory> seeds = fresh_theories(judge_, lead_, task);
      judge_.allow(work_, 0.7);
      if (!seeds.empty()) also_try(std::move(seeds), 2, {lead_.proven.rows > 0 ? lead_.stuck.rows : 0, true});
    }
  }

  Judge& judge_;
  const Subject& subject_;
  double work_;
  int other_task_;
  bool has_other_task_;
  Lead lead_;
};

}  // namespace

std::pair<Lead, Place> find_lead(Judge& judge, double work) {
  judge.allow(work, 0.05);
  if (std::optional<Lead> lead = lead_as_given(judge)) return {std::move(*lead), Place::none};
  return Strategy(judge, work).run();
}

}  // namespace slamscope::checking
