#include "core/checking/path/sufficiency.h"

#include <algorithm>

#include "core/io/text/table_use.h"
#include "core/math/statistics.h"
#include "core/parameters/text.h"

namespace slamscope::checking {

double usual_rounding(const PathProblem& problem, const Evidence& evidence) {
  const FilterHypothesis& hypothesis = evidence.found.hypothesis;
  const std::vector<PairedRow>& paired = problem.pairing(hypothesis).rows;
  std::vector<double> roundings;
  roundings.reserve(paired.size());
  for (const PairedRow& row : paired) roundings.push_back(problem.tolerance(hypothesis, row.row).maxCoeff());
  return upper_median(std::move(roundings)).value_or(0);
}

std::string what_the_file_lacks(const PathProblem& problem, const Evidence& evidence) {
  const FilterHypothesis& hypothesis = evidence.found.hypothesis;
  const std::vector<PairedRow>& paired = problem.pairing(hypothesis).rows;
  constexpr std::size_t least_rows = 20;
  constexpr double coarsest = 2e-3;  // [m, rad]
  if (paired.size() < least_rows &&
      (paired.size() < least_rows / 2 || paired.size() + 1 < problem.log().frames.size()))
    return counted(paired.size(), "row") + (paired.size() == 1 ? " is" : " are") +
           " too few to tell one filter from another.";
  if (usual_rounding(problem, evidence) > coarsest)
    return "the numbers are rounded to " + format_number(2 * usual_rounding(problem, evidence), 1) +
           ", which hides what most bugs do.";
  const auto updates =
      std::count_if(paired.begin(), paired.end(), [](const PairedRow& row) { return row.is_measured; });
  const bool should_update =
      problem.experiment.traits.has_sightings && hypothesis.choice[Choice::task] != Estimates::as_set;
  if (!evidence.updates_show || (should_update && updates < 5 && evidence.explains_all))
    return "too few updates show in these rows.";
  return "";
}

}  // namespace slamscope::checking
