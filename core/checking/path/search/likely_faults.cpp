#include "core/checking/path/search/likely_faults.h"

#include <cmath>

#include "core/checking/mistakes.h"
#include "core/checking/path/numbers/misreadings.h"
#include "core/checking/path/replay/perturbations.h"
#include "core/checking/path/search/moves.h"

namespace slamscope::checking {
namespace {

/// How many times closer a fault must bring the rows that need it.
constexpr double least_advantage = 10;

/// A fit that does not hold gives its sigmas only to about this share.
constexpr double sigma_tolerance = 0.02;

/// A fault is a listed bug, or this.
constexpr int the_perturbed_stage = Bug::count;

bool has_fault(const FilterHypothesis& hypothesis, int fault, Stage perturbed_stage) {
  return fault == the_perturbed_stage
             ? perturbed_stage != Stage::none && hypothesis.perturbed_stage == perturbed_stage
             : hypothesis.bug[fault] != 0;
}

/// Over the rows that the rival misses. A row's misfit is three times the logarithm of its residual.
double advantage(const Trial& trial, const Trial& rival, const Window& window) {
  constexpr Eigen::Index fewest_rows = 6;
  const Eigen::Index missed =
      (rival.residuals.cwiseAbs().colwise().maxCoeff().array() > residual_bound(window)).count();
  return std::exp((rival.score - trial.score) / (3 * static_cast<double>(std::max(missed, fewest_rows))));
}

/// The perturbations of a bug's own stage would only copy it, so they are left out with it.
Trial best_without(ReplayScorer& scorer, const FilterHypothesis& hypothesis, int fault, const Window& window,
                   double work) {
  const auto bug = static_cast<Bug::Id>(fault);
  const FilterHypothesis without =
      fault == the_perturbed_stage ? hypothesis.without_perturbation() : hypothesis.with(bug, 0);
  const Stage stage =
      fault == the_perturbed_stage ? hypothesis.perturbed_stage : stage_of(bug, hypothesis.bug[bug]);
  Effort effort{1, true, false, [&](const FilterHypothesis& other) {
                  return has_fault(other, fault, stage) ||
                         (other.perturbed_stage == stage && hypothesis.perturbed_stage != stage);
                }};
  scorer.allow(work * 2 / 3);
  Trial listed =
      best_first_search(scorer, {without, with_given_sigmas(without, scorer.problem())}, window, effort);
  if (listed.holds) return listed;
  effort.patience = 0;
  effort.perturbs = true;
  scorer.allow(work / 3);
  return best_first_search(scorer, {listed.hypothesis, without}, window, effort);
}

}  // namespace

LikelyFaults weigh_faults(ReplayScorer& scorer, const std::vector<FilterHypothesis>& seeds,
                          const Window& window, double work) {
  const double share = work / 4;
  const double end = scorer.work_of_all_stages() + work;
  scorer.allow(share);
  Trial best = best_first_search(scorer, seeds, window, {0, true, true});
  LikelyFaults likely;
  for (int fault = 0; fault <= the_perturbed_stage && scorer.work_of_all_stages() < end; ++fault) {
    if (!has_fault(best.hypothesis, fault, best.hypothesis.perturbed_stage)) continue;
    Trial rival = best_without(scorer, best.hypothesis, fault, window, share);
    if (scorer.work_to_ceiling() < 0) break;  // the rival had no fair chance
    if (rival.score < best.score - 4) {
      best = std::move(rival);
      likely = {};
      fault = -1;
    } else if (advantage(best, rival, window) >= least_advantage) {
      if (fault == the_perturbed_stage) {
        likely.place = bent_place(best.hypothesis);
      } else {
        likely.bugs[fault] = best.hypothesis.bug[fault];
      }
    }
  }
  const bool is_close = likely.bugs != BugForms{} || likely.place != Stage::none;
  if (const auto reading =
          is_close ? nearest_misreading(best.hypothesis, scorer.problem(), sigma_tolerance) : std::nullopt) {
    for (int i = 0; i < Bug::count; ++i) {
      if (best.hypothesis.bug[i] == 0) likely.bugs[i] = reading->bug[i];
    }
  }
  likely.closest = best.hypothesis;
  return likely;
}

}  // namespace slamscope::checking
