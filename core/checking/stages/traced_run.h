#pragma once

#include "core/checking/stages/trace_check.h"

namespace slamscope::checking {

/// The user's filter as a run: its poses, ellipses and matches, to draw, score and step through. The NIS is
/// that of the right innovation, with their P and their sensor noise.
[[nodiscard]] std::shared_ptr<const Run> traced_run(const Experiment& experiment, const CheckedTrace& checked,
                                                    const Progress& progress = {});

}  // namespace slamscope::checking
