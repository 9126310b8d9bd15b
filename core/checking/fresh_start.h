#pragma once

#include "core/checking/search.h"

namespace slamscope::checking {

/// Where to start again when one wrong guess may be making up for another: every combination of the choices
/// that change what the numbers mean, each fitted from the given numbers. Returns those that fit best where
/// `lead` stuck.
[[nodiscard]] std::vector<Theory> fresh_theories(Judge& judge, const Lead& lead, int task);

/// The lead and a plain start, with their sigmas pinned to the given ones or a misreading of them: the best
/// two.
[[nodiscard]] std::vector<Theory> stated_theories(Judge& judge, const Lead& lead, const Window& window);

/// Many a start and first step give nearly the same first row, so a fit stays with the one that it met first.
/// This is the theory with another of them, if that gives every row with no restarts.
[[nodiscard]] std::optional<Theory> with_start_found(Judge& judge, const Theory& theory);

}  // namespace slamscope::checking
