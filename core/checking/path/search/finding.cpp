#include "core/checking/path/search/finding.h"

#include "core/checking/mistakes.h"

namespace slamscope::checking {
namespace {

std::vector<Stage> places_of_named_bugs(const Finding& finding) {
  std::vector<Stage> places;
  for (int id = 0; id < Bug::count; ++id) {
    const int proven = finding.leader.proven.rows > 0 ? finding.leader.hypothesis.bug[id] : 0;
    if (const int form = proven != 0 ? proven : finding.likely_bugs[id]; form != 0)
      places.push_back(stage_of(static_cast<Bug::Id>(id), form));
  }
  return places;
}

/// The audit finds the gain only by ruling out the rest, and takes anything else that moves only the state
/// for a wrong innovation.
bool says_more(Stage audited, Stage bent, const std::vector<Stage>& named) {
  if (audited == Stage::none || audited == bent || std::count(named.begin(), named.end(), audited) > 0)
    return false;
  if (audited == Stage::gain) return bent == Stage::none && named.empty();
  return audited != Stage::innovation || (bent != Stage::predict_mean && bent != Stage::new_landmark);
}

}  // namespace

Finding conclude(Finding exact, Stage audited) {
  if (exact.leader.explains_all) return {exact.leader, exact.leader.hypothesis.perturbed_stage};
  const std::vector<Stage> named = places_of_named_bugs(exact);
  exact.is_audited = says_more(audited, exact.place, named);
  if (exact.is_audited) exact.place = audited;
  return exact;
}

}  // namespace slamscope::checking
