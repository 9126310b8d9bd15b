#pragma once

#include "core/checking/path/row_alignment.h"
#include "core/experiment/source.h"

namespace slamscope {

/// Whether an estimate's gap from ours, up to a little after the row `divergent`, has the shape that a wrong
/// motion step leaves. Updates hide such a fault in each frame, so this fits the gaps that small faults of
/// every kind would leave: a scale or bias on the distance or the turn, a step along the wrong heading, a
/// control one step off.
[[nodiscard]] bool looks_like_a_predict_fault(const Experiment& experiment, const Alignment& rows,
                                              std::size_t divergent, const Progress& progress);

}  // namespace slamscope
