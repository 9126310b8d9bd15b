#pragma once

#include <QColor>
#include <QString>
#include <optional>
#include <span>
#include <vector>

#include "core/signals/signals.h"

namespace slamscope {

/// A curve or a band over time. It only views its data; NaN marks a missing value.
struct Trace {
  std::span<const double> times = {};
  std::span<const double> values = {};  ///< a band's upper edge
  QColor colour = {};
  QString name = {};  ///< for the panel's key; may be empty
  bool band = false;
  std::span<const double> lower = {};  ///< a band's lower edge; if empty, the upper edge mirrored about 0
  double width = 1;
  bool dotted = false;  ///< samples that do not follow each other, such as those of many landmarks
  std::span<const double> against = {};  ///< in a scatter plot, the value across for each
};

/// One set of axes. Each form shows the same stretch of time.
struct PlotPanel {
  enum class Form { over_time, scatter, histogram };

  QString title;
  bool logarithmic = false;
  std::vector<Trace> traces = {};
  Form form = Form::over_time;
  bool about_zero = true;                  ///< else the axis just holds the values
  QString across = {};                     ///< what the horizontal axis shows, unless time
  Distribution expected = {};              ///< of a histogram
  std::optional<int> plot = std::nullopt;  ///< the user's plot that it is part of, if that has several panels
};

/// The values in one column of pixels.
struct TraceColumn {
  double time = 0;
  double first = 0;
  double least = 0;
  double most = 0;
  double mean = 0;
  bool after_gap = false;
};

/// The first sample from `begin` on, and the one after the last up to `end`.
[[nodiscard]] std::pair<std::size_t, std::size_t> samples_between(const Trace& trace, double begin,
                                                                  double end);

/// The latest sample at or before a time, if it is no more than `age` old.
[[nodiscard]] std::optional<std::size_t> sample_at(const Trace& trace, double time, double age);

/// Thins the part of a series from `begin` to `end` [s] to at most about `columns` entries. No peak is lost.
[[nodiscard]] std::vector<TraceColumn> thin_series(std::span<const double> times,
                                                   std::span<const double> values, double begin, double end,
                                                   int columns);

}  // namespace slamscope
