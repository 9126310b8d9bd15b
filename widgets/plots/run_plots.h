#pragma once

#include <map>
#include <memory>
#include <vector>

#include "core/run/replay.h"
#include "widgets/drawing/run_drawing.h"
#include "widgets/parameters/run_names.h"
#include "widgets/plots/trace.h"

namespace slamscope {

/// Panels, and what their traces view.
struct PlotContent {
  std::vector<PlotPanel> panels;
  std::vector<std::shared_ptr<const void>> data;
};

using DrawingPointer = std::shared_ptr<const RunDrawing>;

// `pinned` may be null.
[[nodiscard]] PlotContent error_plots(const DrawingPointer& run, const DrawingPointer& pinned,
                                      const RunNames& names);
[[nodiscard]] PlotContent consistency_plots(const DrawingPointer& run, const DrawingPointer& pinned,
                                            const RunNames& names);
/// The panels of `errors`, and beside them the NEES and the first NIS.
[[nodiscard]] PlotContent with_consistency(PlotContent errors, const DrawingPointer& run,
                                           const DrawingPointer& pinned);
[[nodiscard]] PlotContent learned_plots(const DrawingPointer& run, const DrawingPointer& pinned,
                                        const RunNames& names);
[[nodiscard]] PlotContent variance_plots(const DrawingPointer& run, const DrawingPointer& pinned,
                                         const RunNames& names);

/// Each estimated landmark's variance over time.
struct LandmarkVariances {
  bool has_only_walls = true;
  std::vector<double> times;
  std::map<int, Series> position;  ///< by id: σx² + σy², or a wall's σr² [m²]
  std::map<int, Series> angle;     ///< tags and walls [deg²]
};

[[nodiscard]] std::shared_ptr<const LandmarkVariances> landmark_variances(
    const Run& run, const std::vector<MapSample>& history);
[[nodiscard]] PlotContent landmark_plots(const std::shared_ptr<const LandmarkVariances>& variances,
                                         int selected);

}  // namespace slamscope
