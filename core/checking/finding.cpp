#include "core/checking/finding.h"

#include "core/checking/bugs.h"

namespace slamscope::checking {
namespace {

std::vector<Place> places_of_named_bugs(const Finding& finding) {
  std::vector<Place> places;
  for (int id = 0; id < Bug::count; ++id) {
    const int proven = finding.lead.proven.rows > 0 ? finding.lead.theory.bug[id] : 0;
    if (const int form = proven != 0 ? proven : finding.likely_bugs[id]; form != 0)
      places.push_back(place_of(static_cast<Bug::Id>(id), form));
  }
  return places;
}

/// The audit finds the gain only by ruling out the rest, and takes anything else that moves only the state
/// for a wrong innovation.
bool says_more(Place audited, Place bent, const std::vector<Place>& named) {
  if (audited == Place::none || audited == bent || std::count(named.begin(), named.end(), audited) > 0)
    return false;
  if (audited == Place::gain) return bent == Place::none && named.empty();
  return audited != Place::innovation || (bent != Place::predict_mean && bent != Place::new_landmark);
}

}  // namespace

Finding conclude(Finding exact, Place audited, const std::optional<Finding>& rough) {
  if (exact.lead.explains_all) return {exact.lead, exact.lead.theory.probe};
  const std::vector<Place> named = places_of_named_bugs(exact);
  // Slack would hide a slight fault.
  if (rough && (!rough->lead.theory.is_correct() || (named.empty() && exact.place == Place::none)))
    return *rough;
  exact.is_audited = says_more(audited, exact.place, named);
  if (exact.is_audited) exact.place = audited;
  return exact;
}

}  // namespace slamscope::checking
