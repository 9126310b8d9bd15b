#pragma once

#include <memory>

#include "core/run/run.h"
#include "core/run/snapshot.h"
#include "core/smoothing/smoother.h"
#include "widgets/drawing/run_drawing.h"
#include "widgets/map/layers.h"
#include "widgets/parameters/run_names.h"

namespace slamscope {

struct KeyframeMap;

/// All that one picture of the map shows.
struct MapScene {
  std::shared_ptr<const Run> run;
  std::shared_ptr<const RunDrawing> drawing;
  std::shared_ptr<const Snapshot> snapshot;
  std::shared_ptr<const Snapshot> sensed;  ///< whose sightings and scan are drawn
  /// If set, one of the snapshot's steps, and the map shows only what the filter knows after it.
  const Step* step = nullptr;
  std::shared_ptr<const Run> pinned;
  std::shared_ptr<const RunDrawing> pinned_drawing;
  std::shared_ptr<const RunDrawing> incoming;  ///< the run that is streaming in; the rest is dimmed
  int selected = no_id;
  std::shared_ptr<const Snapshot> pinned_snapshot = nullptr;  ///< may lag a moment
  std::shared_ptr<const Smoothed> smoothed = nullptr;         ///< of `run`
  RunNames names = {};
  std::vector<std::shared_ptr<const Snapshot>> of_other_streams = {};  ///< drawn like `sensed`
  std::shared_ptr<const KeyframeMap> keyframe_map = nullptr;           ///< at the snapshot's frame

  [[nodiscard]] bool empty() const { return snapshot == nullptr; }
  [[nodiscard]] std::size_t frame() const { return snapshot->frame; }
  /// The same moment in the pinned run, which there must be.
  [[nodiscard]] std::size_t pinned_frame() const;
  [[nodiscard]] const Belief& belief() const { return step != nullptr ? *step->after : snapshot->belief; }
  /// Whether the shown frame has steps still to come.
  [[nodiscard]] bool is_mid_frame() const { return step != nullptr && step != &snapshot->steps.back(); }
  /// Whether the layer can have anything to show in this run.
  [[nodiscard]] bool has(Layer layer) const;
};

/// Everything in world coordinates, from the grid up.
void paint_scene(MapPainter& painter, const MapScene& scene, Layers layers);

// Its parts, from the bottom.
void paint_occupancy(MapPainter& painter, const GridDrawing& drawing);
void paint_scan_clouds(MapPainter& painter, const MapScene& scene, const Layers& layers);
void paint_paths(MapPainter& painter, const MapScene& scene, const Layers& layers);
void paint_landmarks(MapPainter& painter, const MapScene& scene, const Layers& layers);
void paint_sensing(MapPainter& painter, const MapScene& scene, const Layers& layers);

}  // namespace slamscope
