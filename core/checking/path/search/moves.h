#pragma once

#include <vector>

#include "core/checking/path/replay/scorer.h"

// The hypotheses next to a hypothesis.
namespace slamscope::checking {

/// Those that make a difference on this log.
[[nodiscard]] std::vector<int> values_of(Choice::Id id, const FilterHypothesis& hypothesis,
                                         const PathProblem& problem);
[[nodiscard]] bool may_change_task(const FilterHypothesis& hypothesis, const PathProblem& problem);

/// One choice made otherwise, or a limit on the sightings set or moved. Noise on both the controls and the
/// pose is rare, and has numbers enough to fit much else.
[[nodiscard]] std::vector<FilterHypothesis> other_choices(const Trial& trial, const PathProblem& problem,
                                                          bool with_both_noises);

/// One bug more, or in another form. Those that only misread sigmas are left to the fit.
[[nodiscard]] std::vector<FilterHypothesis> more_bugs(const FilterHypothesis& hypothesis,
                                                      const PathProblem& problem);
[[nodiscard]] std::vector<FilterHypothesis> fewer_bugs(const FilterHypothesis& hypothesis);

/// The given filter, with the file read and the task chosen as in this hypothesis.
[[nodiscard]] FilterHypothesis plain_hypothesis(const FilterHypothesis& hypothesis,
                                                const PathProblem& problem);
[[nodiscard]] FilterHypothesis started_at_first_row(FilterHypothesis hypothesis, const PathProblem& problem);
[[nodiscard]] FilterHypothesis with_given_sigmas(FilterHypothesis hypothesis, const PathProblem& problem);

/// The same hypothesis with the given sigmas, misread in each of the usual ways.
[[nodiscard]] std::vector<FilterHypothesis> misread_sigmas(const FilterHypothesis& hypothesis,
                                                           const PathProblem& problem);
/// The same hypothesis with its numbers far away, for a fit that may be stuck.
[[nodiscard]] std::vector<FilterHypothesis> other_numbers(const FilterHypothesis& hypothesis,
                                                          const PathProblem& problem);

/// For a log without ids: its sightings matched afresh, in each way.
[[nodiscard]] std::vector<FilterHypothesis> other_labels(const FilterHypothesis& hypothesis,
                                                         ReplayScorer& scorer);

}  // namespace slamscope::checking
