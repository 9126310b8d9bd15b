#include "core/checking/suspicion.h"

#include <cmath>

#include "core/checking/bugs.h"
#include "core/checking/knobs.h"
#include "core/checking/misreadings.h"
#include "core/checking/moves.h"

namespace slamscope::checking {
namespace {

/// How many times closer a fault must bring the rows that need it.
constexpr double least_advantage = 10;

/// A fit that does not hold gives its sigmas only to about this share.
constexpr double sigma_tolerance = 0.02;

/// A fault is a listed bug, or this.
constexpr int the_probe = Bug::count;

bool has_fault(const Theory& theory, int fault, Place probe) {
  return fault == the_probe ? probe != Place::none && theory.probe == probe : theory.bug[fault] != 0;
}

/// Over the rows that the rival misses. A row's misfit is three times the logarithm of its residual.
double advantage(const Trial& trial, const Trial& rival, const Window& window) {
  constexpr Eigen::Index fewest_rows = 6;
  const Eigen::Index missed =
      (rival.residuals.cwiseAbs().colwise().maxCoeff().array() > residual_bound(window)).count();
  return std::exp((rival.score - trial.score) / (3 * static_cast<double>(std::max(missed, fewest_rows))));
}

/// The knobs of a bug's own stage would only copy it, so they are left out with it.
Trial best_without(Judge& judge, const Theory& theory, int fault, const Window& window, double work) {
  const auto bug = static_cast<Bug::Id>(fault);
  const Theory without = fault == the_probe ? theory.without_probe() : theory.with(bug, 0);
  const Place stage = fault == the_probe ? theory.probe : place_of(bug, theory.bug[bug]);
  Effort effort{1, true, false, [&](const Theory& other) {
                  return has_fault(other, fault, stage) || (other.probe == stage && theory.probe != stage);
                }};
  judge.allow(work * 2 / 3);
  Trial listed = climb(judge, {without, with_given_sigmas(without, judge.subject())}, window, effort);
  if (listed.holds) return listed;
  effort.patience = 0;
  effort.turns_knobs = true;
  judge.allow(work / 3);
  return climb(judge, {listed.theory, without}, window, effort);
}

}  // namespace

Suspicion weigh_faults(Judge& judge, const std::vector<Theory>& seeds, const Window& window, double work) {
  const double share = work / 4;
  const double end = judge.work_of_all_stages() + work;
  judge.allow(share);
  Trial best = climb(judge, seeds, window, {0, true, true});
  Suspicion suspicion;
  for (int fault = 0; fault <= the_probe && judge.work_of_all_stages() < end; ++fault) {
    if (!has_fault(best.theory, fault, best.theory.probe)) continue;
    Trial rival = best_without(judge, best.theory, fault, window, share);
    if (judge.work_to_ceiling() < 0) break;  // the rival had no fair chance
    if (rival.score < best.score - 4) {
      best = std::move(rival);
      suspicion = {};
      fault = -1;
    } else if (advantage(best, rival, window) >= least_advantage) {
      if (fault == the_probe) {
        suspicion.place = bent_place(best.theory);
      } else {
        suspicion.bugs[fault] = best.theory.bug[fault];
      }
    }
  }
  const bool is_close = suspicion.bugs != BugForms{} || suspicion.place != Place::none;
  if (const auto reading =
          is_close ? nearest_misreading(best.theory, judge.subject(), sigma_tolerance) : std::nullopt) {
    for (int i = 0; i < Bug::count; ++i) {
      if (best.theory.bug[i] == 0) suspicion.bugs[i] = reading->bug[i];
    }
  }
  suspicion.closest = best.theory;
  return suspicion;
}

}  // namespace slamscope::checking
