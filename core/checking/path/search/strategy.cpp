#include "core/checking/path/search/strategy.h"

#include <algorithm>

#include "core/checking/path/numbers/number_fit.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/audit.h"
#include "core/checking/path/search/likely_faults.h"
#include "core/checking/path/search/moves.h"

namespace slamscope::checking {
namespace {

/// Kept back for the last stage, which weighs what the others could not prove.
constexpr double weighing_shares = 1.6;

/// A row or two that were saved wrongly, after which the path goes on as before. No filter does that.
bool has_stray_rows_only(ReplayScorer& scorer, const BestCandidate& leader) {
  if (leader.proven.rows == 0 || !leader.hypothesis.is_correct()) return false;
  const Window whole{all_rows};
  const Eigen::ArrayXd sizes =
      scorer.score(leader.hypothesis, whole).residuals.cwiseAbs().colwise().maxCoeff();
  return (sizes > 1.5 * residual_bound(whole)).count() <= 2 && sizes.maxCoeff() > 2 * residual_bound(whole) &&
         sizes[sizes.size() - 1] <= residual_bound(whole);
}

/// The given filter and numbers with one perturbation, if that gives every row.
std::optional<FilterHypothesis> given_with_one_perturbation(ReplayScorer& scorer) {
  const FilterHypothesis& given = scorer.problem().given;
  const Window opening{scorer.opening_rows(given), true};
  for (const Stage place : stages_in(given)) {
    for (std::size_t perturbation = 0; perturbation < perturbations_of(place).size(); ++perturbation) {
      FilterHypothesis hypothesis = given;
      hypothesis.perturbed_stage = place;
      hypothesis.pinned.set().reset(Number::perturbation + perturbation);
      const Trial trial = fit_numbers(scorer, scorer.score(hypothesis, opening), opening, 6);
      if (!trial.holds || bent_place(trial.hypothesis) == Stage::none) continue;
      Settled settled = settle(scorer, trial.hypothesis, {all_rows});
      for (int id = 0; id < Number::perturbation; ++id) settled.hypothesis.pinned.reset(id);
      if (settled.holds) return settled.hypothesis;
    }
  }
  return std::nullopt;
}

/// The given filter with the given numbers, as it is or with one change. A wrong guess ends in a few rows.
std::optional<BestCandidate> candidate_as_given(ReplayScorer& scorer) {
  const PathProblem& problem = scorer.problem();

  const BestCandidate given{
      problem.given, {scorer.rows_held(problem.given, {all_rows})}, false, problem.given, {}};
  if (given.proven.rows == scorer.row_count(problem.given)) return whole_candidate(problem.given);
  if (has_stray_rows_only(scorer, given)) return given;
  for (const FilterHypothesis& hypothesis : more_bugs(problem.given, problem)) {
    if (!scorer.is_spent() && scorer.holds_throughout(hypothesis, {all_rows}))
      return whole_candidate(hypothesis);
  }
  if (!problem.replicable) return std::nullopt;
  const std::optional<FilterHypothesis> bent = given_with_one_perturbation(scorer);
  return bent ? std::optional(whole_candidate(*bent)) : std::nullopt;
}

class Strategy {
 public:
  Strategy(ReplayScorer& scorer, double work)
      : scorer_(scorer),
        problem_(scorer.problem()),
        work_(work),
        other_task_(problem_.given.maps() ? Estimates::pose : Estimates::pose_and_map),
        has_other_task_(problem_.uses_ids && may_change_task(problem_.given, problem_)) {}

  Finding run() {
    scorer_.set_ceiling((search_shares - weighing_shares) * work_);
    search_briefly();
    if (!problem_.replicable || has_stray_rows_only(scorer_, leader_)) return {leader_};
    for (const auto stage :
         {&Strategy::audit_each_stage, &Strategy::search_with_perturbations, &Strategy::search_at_length,
          &Strategy::search_for_likely_faults, &Strategy::search_with_perturbations}) {
      if (!is_over()) (this->*stage)();
    }
    scorer_.set_ceiling(search_shares * work_);
    if (!leader_.explains_all) search_for_likely_faults();
    return conclude({leader_, place_, likely_bugs_}, audited_place_);
  }

 private:
  [[nodiscard]] bool is_over() const { return leader_.explains_all || scorer_.work_to_ceiling() <= 0; }
  void allow(double shares) { scorer_.allow(shares * work_); }

  void also_try(std::vector<FilterHypothesis> seeds, const Effort& effort, const Window& from = {}) {
    BestCandidate other = pursue(scorer_, std::move(seeds), effort, from);
    if (!other.explains_all && other.hypothesis.perturbed_stage != Stage::none &&
        other.proven.rows > leader_.proven.rows) {
      // Its perturbations may only copy a choice.
      allow(0.5);
      if (const FilterHypothesis simple = simplest(scorer_, other.hypothesis, other.proven);
          simple.perturbed_stage == Stage::none) {
        allow(1);
        other = pursue(scorer_, {simple}, {2}, other.stuck);
      }
    }
    // A perturbation that explains only a part is no candidate to search on from, but may show the place.
    if (!other.explains_all &&
        (other.closest.perturbed_stage != Stage::none || other.hypothesis.perturbed_stage != Stage::none)) {
      if (place_ == Stage::none &&
          other.proven.rows / 3 >
              std::max(leader_.proven.rows, 4 * scorer_.opening_rows(other.hypothesis)) / 2) {
        place_ = bent_place(other.hypothesis);
        placed_rows_ = other.proven.rows;
      }
      bent_.push_back(other.closest);
      return;
    }
    if (!is_better_candidate(scorer_, other, leader_)) return;
    // What was placed to make up for the old candidate may be no fault at all.
    if (other.proven.rows / 2 > std::max(leader_.proven.rows, placed_rows_)) place_ = Stage::none;
    if (other.proven.rows < leader_.proven.rows && !other.explains_all) {
      other.hypothesis = leader_.hypothesis;
      other.proven = leader_.proven;
    }
    leader_ = std::move(other);
  }

  void search_briefly() {
    allow(2.5);
    leader_ = pursue(scorer_, first_hypotheses(scorer_, problem_.given), {problem_.replicable ? 2 : 5});
    if (leader_.explains_all || leader_.proven.rows > 2 * scorer_.opening_rows(leader_.hypothesis) ||
        !has_other_task_)
      return;
    allow(2);
    also_try(first_hypotheses(scorer_, plain_start(scorer_, problem_.given, other_task_)), {2});
  }

  void audit_each_stage() {
    if (leader_.proven.rows == all_rows) return;
    const Audited audited = audit_stages(scorer_, leader_, 1.5 * work_);
    audited_place_ = audited.place;
    const auto is_known = [&](const FilterHypothesis& fit) {
      return fit.key() == leader_.closest.key() && problem_.estimate.extras.empty();
    };
    if (std::all_of(audited.fits.begin(), audited.fits.end(), is_known)) return;
    allow(1);
    also_try(audited.fits, {1}, leader_.stuck);
  }

  /// Where every single step is right, no stage can be blamed.
  void search_with_perturbations() {
    if (leader_.proven.rows == all_rows ||
        std::exchange(bent_key_, leader_.closest.key()) == leader_.closest.key())
      return;
    const std::size_t opening = scorer_.opening_rows(leader_.closest);
    const Window window = {leader_.proven.rows == 0 ? opening : rows_past(leader_.proven.rows) + 4 * opening,
                           true};
    FilterHypothesis sound = leader_.closest.without_bugs();
    FilterHypothesis plain = with_given_sigmas(sound, problem_);
    for (const Choice::Id id : {Choice::noise, Choice::integration})
      plain.choice[id] = problem_.given.choice[id];
    std::vector<FilterHypothesis> seeds = {sound, plain};
    if (leader_.closest.bug_count() > 0) seeds.insert(seeds.begin(), leader_.closest);
    // The other task may lead only because it can shrug off the very fault.
    if (const int task = problem_.given.choice[Choice::task]; sound.choice[Choice::task] != task) {
      allow(0.7);
      const FilterHypothesis start = plain_start(scorer_, sound, task);
      also_try({start, started_at_first_row(start, problem_).with(Choice::skips_first_update, 1)},
               {0, true, true,
                [task](const FilterHypothesis& other) { return other.choice[Choice::task] != task; }},
               {2 * opening, true});
    }
    for (const FilterHypothesis& seed : seeds) {
      if (is_over()) return;
      allow(0.7);
      also_try({seed}, {0, true, true}, window);
    }
  }

  void search_at_length() {
    allow(1.5);
    also_try({leader_.closest}, {7}, leader_.proven.rows > 0 ? leader_.stuck : Window{});
    if (leader_.proven.rows > 8 * scorer_.opening_rows(leader_.hypothesis))
      return;  // the opening rows are explained
    FilterHypothesis sound = leader_.closest.without_bugs();
    std::vector<FilterHypothesis> bases = {plain_start(scorer_, sound, problem_.given.choice[Choice::task]),
                                           sound};
    if (has_other_task_) bases.push_back(plain_start(scorer_, sound, other_task_));
    if (has_other_task_ && sound.maps()) bases.push_back(with_given_sigmas(bases.back(), problem_));
    if (sound.maps() != problem_.given.maps()) std::reverse(bases.begin(), bases.end());
    allow(2);
    for (const FilterHypothesis& base : bases) {
      if (!leader_.explains_all && !scorer_.is_spent()) also_try(paired_hypotheses(scorer_, base), {2});
    }
  }

  void search_for_likely_faults() {
    if (std::exchange(weighed_key_, leader_.closest.key()) == leader_.closest.key()) return;
    const std::size_t proven = std::min(leader_.proven.rows, scorer_.row_count(leader_.hypothesis));
    const Window window{2 * scorer_.opening_rows(leader_.closest) + (proven > 0 ? rows_past(proven) : 0),
                        true};
    bent_.insert(bent_.begin(), leader_.closest);
    const LikelyFaults likely = weigh_faults(scorer_, bent_, window, weighing_shares * work_);
    bent_ = {likely.closest};
    likely_bugs_ = likely.bugs;
    if (place_ == Stage::none) place_ = likely.place;
    if (!scorer_.score(likely.closest, window).holds) return;
    allow(1.5);
    also_try({likely.closest}, {2, true, likely.closest.perturbed_stage != Stage::none}, window);
  }

  ReplayScorer& scorer_;
  const PathProblem& problem_;
  double work_;
  int other_task_;
  bool has_other_task_;
  BestCandidate leader_;
  Stage place_ = Stage::none;  ///< the likeliest, for a fault that nothing explains in full
  Stage audited_place_ = Stage::none;
  BugForms likely_bugs_{};
  std::vector<FilterHypothesis> bent_;  ///< the closest of each search with perturbations
  std::size_t placed_rows_ = 0;         ///< that a perturbation at that place explains
  std::string bent_key_;
  std::string weighed_key_;
};

}  // namespace

Finding find_best_candidate(ReplayScorer& scorer, double work) {
  scorer.allow(work);
  if (std::optional<BestCandidate> leader = candidate_as_given(scorer)) return {std::move(*leader)};
  return Strategy(scorer, work).run();
}

}  // namespace slamscope::checking
