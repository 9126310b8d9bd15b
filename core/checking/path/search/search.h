#pragma once

#include "core/checking/path/search/best_first.h"

namespace slamscope::checking {

/// How far a search got.
struct BestCandidate {
  FilterHypothesis hypothesis;  ///< the one that held longest
  Window proven;                ///< the rows in which it holds, and how; none if nothing held
  bool explains_all = false;
  FilterHypothesis closest;  ///< the best where the search stopped
  Window stuck;              ///< and that place
};

/// Of a hypothesis that gives every row with no restarts.
[[nodiscard]] inline BestCandidate whole_candidate(const FilterHypothesis& hypothesis) {
  return {hypothesis, {all_rows}, true, hypothesis, {}};
}

/// A window that shows what goes wrong at this row.
[[nodiscard]] std::size_t rows_past(std::size_t miss);

/// Where to start: `base`, under each reading of the file.
[[nodiscard]] std::vector<FilterHypothesis> first_hypotheses(ReplayScorer& scorer,
                                                             const FilterHypothesis& base);
/// Where to start again, at more cost: the pairs of changes to `base` that fit the first rows best.
[[nodiscard]] std::vector<FilterHypothesis> paired_hypotheses(ReplayScorer& scorer,
                                                              const FilterHypothesis& base);

/// The given filter for this task, with the file read as in `like`, and started where the estimate starts.
[[nodiscard]] FilterHypothesis plain_start(ReplayScorer& scorer, const FilterHypothesis& like, int task);

/// Whether the first explains more, or comes closer.
[[nodiscard]] bool is_better_candidate(ReplayScorer& scorer, const BestCandidate& leader,
                                       const BestCandidate& other);

/// Finds a hypothesis that holds in the window, or else in the opening rows, follows it until it fails, and
/// searches again from there.
[[nodiscard]] BestCandidate pursue(ReplayScorer& scorer, std::vector<FilterHypothesis> seeds,
                                   const Effort& effort, Window window = {});

/// Takes out each bug, perturbed stage and choice that the proven rows do not need.
[[nodiscard]] FilterHypothesis simplest(ReplayScorer& scorer, FilterHypothesis hypothesis,
                                        const Window& proven);

}  // namespace slamscope::checking
