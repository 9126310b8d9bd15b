#pragma once

#include <optional>
#include <vector>

#include "widgets/map/layers.h"
#include "widgets/parameters/run_names.h"

namespace slamscope {

struct MapScene;

/// The key in the map's corner. On screen its rows are the layer switches; a picture lists only what is on.
class Legend {
 public:
  /// `overlay_path`, unless empty, names a path that an overlay draws in the accent colour. Its row is no
  /// switch.
  Legend(const MapScene& scene, const Layers& layers, bool switches, QString overlay_path = {});

  /// Empty if the legend is off.
  [[nodiscard]] QRectF rect() const;
  [[nodiscard]] QRectF row_rect(Layer layer) const;
  [[nodiscard]] std::optional<Layer> layer_at(const QPointF& position) const;
  void paint(QPainter& painter, std::optional<Layer> hovered = std::nullopt) const;

 private:
  [[nodiscard]] QString label_of(const LayerInfo& info) const;

  Layers layers_;
  std::vector<LayerInfo> rows_;
  QString overlay_path_;
  RunNames names_;
  QSizeF row_size_{0, 0};
};

}  // namespace slamscope
