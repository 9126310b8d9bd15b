#include "core/analysis/checking/placing.h"

#include <algorithm>

#include "core/analysis/checking/number_fit.h"

namespace slamscope::checking {
namespace {

/// Between sightings only predict moves the pose, so there a restarted step shows its mean alone.
bool fails_between_sightings(Judge& judge, const Theory& theory) {
  Theory correct = theory;
  correct.probe = Place::none;
  const Window window{2000, true};
  const Trial trial = judge.judge(correct, window);
  const std::vector<PairedRow>& rows = judge.subject().pairing(theory).rows;
  int quiet = 0;
  int wrong = 0;
  for (int i = 2; i < trial.residuals.cols(); ++i) {
    if (rows[i].is_measured || rows[i - 1].is_measured) continue;
    ++quiet;
    wrong += trial.residuals.col(i).cwiseAbs().maxCoeff() > residual_bound(window) ? 1 : 0;
  }
  return wrong >= 5 && 2 * wrong > quiet;
}

/// The search's best, which may blame a listed bug that only looks alike, and plainer ones.
std::vector<Theory> probe_seeds(const Lead& lead, Place place, const Subject& subject) {
  Theory plain = subject.given;
  for (const Choice::Id id :
       {Choice::pairing, Choice::degrees, Choice::task, Choice::association, Choice::rows_before_update})
    plain.choice[id] = lead.closest.choice[id];
  plain.labels = lead.closest.labels;
  std::vector<Theory> seeds = {lead.closest, lead.closest, lead.closest, plain};
  seeds[1].bug = seeds[2].bug = {};
  seeds[2].number = subject.given.number;
  if (lead.proven.rows > 0) seeds.push_back(lead.theory);
  for (Theory& seed : seeds) seed.probe = place;
  return seeds;
}

}  // namespace

Placing place_fault(Judge& judge, const Lead& lead, double work) {
  const Subject& subject = judge.subject();
  const bool uses_extras = !subject.estimate.extras.empty();
  std::vector<Place> places = {Place::none, Place::predict_mean, Place::predict_covariance, Place::innovation,
                               Place::gain};
  if (lead.closest.maps()) places.push_back(Place::new_landmark);
  const Window common{std::max(lead.stuck.rows, 3 * judge.opening_rows(lead.closest)), true, uses_extras};

  std::vector<Trial> trials;
  std::vector<Lead> exact;
  for (const Place place : places) {
    const auto done = static_cast<double>(trials.size() + 1) / static_cast<double>(places.size());
    judge.allow(work / static_cast<double>(places.size()), 0.5 + 0.3 * done);
    Trial trial =
        climb(judge, probe_seeds(lead, place, subject), common, {0, place == Place::none && uses_extras});
    if (trial.holds) {
      const Lead followed = pursue(judge, {trial.theory}, {0, false}, uses_extras);
      if (followed.explains_all && place == Place::none) return {place, followed};
      if (followed.explains_all) exact.push_back(followed);
    }
    trials.push_back(std::move(trial));
  }
  // Of several that fit, one that needs no listed bug beside it.
  const auto bugs = [](const Lead& a, const Lead& b) { return a.theory.bug_count() < b.theory.bug_count(); };
  std::stable_sort(exact.begin(), exact.end(), bugs);
  if (exact.size() == 1 || (exact.size() > 1 && bugs(exact[0], exact[1])))
    return {exact[0].theory.probe, exact[0]};
  if (!exact.empty()) return {};

  std::stable_sort(trials.begin(), trials.end(),
                   [](const Trial& a, const Trial& b) { return a.score < b.score; });
  if (fails_between_sightings(judge, trials[0].theory)) return {Place::predict_mean, {}};
  const double clear_lead =
      3 * std::log(3.0) * static_cast<double>(trials[0].residuals.cols());  // a third of the residual
  return {trials[1].score - trials[0].score > clear_lead ? trials[0].theory.probe : Place::none, {}};
}

}  // namespace slamscope::checking
