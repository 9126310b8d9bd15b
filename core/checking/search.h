#pragma once

#include "core/checking/climb.h"

namespace slamscope::checking {

/// How far a search got.
struct Lead {
  Theory theory;  ///< the one that held longest
  Window proven;  ///< the rows in which it holds, and how; none if nothing held
  bool explains_all = false;
  Theory closest;  ///< the best where the search stopped
  Window stuck;    ///< and that place
};

/// Of a theory that gives every row with no restarts.
[[nodiscard]] inline Lead whole_lead(const Theory& theory) { return {theory, {all_rows}, true, theory, {}}; }

/// A window that shows what goes wrong at this row.
[[nodiscard]] std::size_t rows_past(std::size_t miss);

/// Where to start: `base`, under each reading of the file.
[[nodiscard]] std::vector<Theory> first_theories(Judge& judge, const Theory& base);
/// Where to start again, at more cost: the pairs of changes to `base` that fit the first rows best.
[[nodiscard]] std::vector<Theory> paired_theories(Judge& judge, const Theory& base);

/// The given filter for this task, with the file read as in `like`, and started where the estimate starts.
[[nodiscard]] Theory plain_start(Judge& judge, const Theory& like, int task);

/// Whether the first explains more, or comes closer.
[[nodiscard]] bool is_better_lead(Judge& judge, const Lead& lead, const Lead& other);

/// Finds a theory that holds in the window, or else in the opening rows, follows it until it fails, and
/// searches again from there.
[[nodiscard]] Lead pursue(Judge& judge, std::vector<Theory> seeds, const Effort& effort, Window window = {});

/// Takes out each bug, probe and choice that the proven rows do not need.
[[nodiscard]] Theory simplest(Judge& judge, Theory theory, const Window& proven);

}  // namespace slamscope::checking
