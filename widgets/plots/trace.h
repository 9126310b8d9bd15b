#pragma once

#include <QColor>
#include <QString>
#include <span>
#include <vector>

namespace slamscope {

/// A curve or a band over time. It only views its data; NaN marks a missing value.
struct Trace {
  std::span<const double> times = {};
  std::span<const float> values = {};  ///< a band's upper edge
  QColor colour = {};
  QString name = {};  ///< for the panel's key; may be empty
  bool band = false;
  std::span<const float> lower = {};  ///< a band's lower edge; if empty, the upper edge mirrored about 0
  double width = 1;
};

/// One set of axes.
struct PlotPanel {
  QString title;
  bool logarithmic = false;
  std::vector<Trace> traces = {};
};

/// The values in one column of pixels.
struct TraceColumn {
  double time = 0;
  float first = 0;
  float least = 0;
  float most = 0;
  float mean = 0;
  bool after_gap = false;
};

/// Thins the part of a series from `begin` to `end` [s] to at most about `columns` entries. No peak is lost.
[[nodiscard]] std::vector<TraceColumn> thin_series(std::span<const double> times,
                                                   std::span<const float> values, double begin, double end,
                                                   int columns);

}  // namespace slamscope
