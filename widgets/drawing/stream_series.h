#pragma once

#include <vector>

#include "widgets/drawing/run_drawing.h"

// The parts of a RunDrawing that there is one of for each stream, or for each learned state.
namespace slamscope {

[[nodiscard]] std::vector<SensorDrawing> sensor_drawings(const Run& run);
[[nodiscard]] std::vector<NisSeries> nis_series(const Run& run);
[[nodiscard]] std::vector<LearnedSeries> learned_series(const Run& run);

}  // namespace slamscope
