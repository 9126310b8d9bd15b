#pragma once

#include <QWidget>

#include "core/metrics/monte_carlo.h"

class QCustomPlot;

// The charts of a Monte-Carlo study. A plain study is a Sweep with one study and no parameter.
namespace slamscope {

/// A plot without a frame of its own, in the theme's colours.
[[nodiscard]] QCustomPlot* make_study_plot(QWidget* parent);

/// A figure's distribution over the trials, with its mean.
void draw_histogram(QCustomPlot& plot, const Study& study, const Metric& metric);

/// Each study's average NEES over time, in the χ² band; `shown` is drawn heavier.
void draw_average_nees(QCustomPlot& plot, const Sweep& sweep, std::size_t shown);

/// A figure's mean and 95% interval against the swept parameter.
void draw_sweep(QCustomPlot& plot, const Sweep& sweep, const Metric& metric);

/// The swept value of one study, in the unit that the panel shows.
[[nodiscard]] QString swept_value(const Sweep& sweep, std::size_t index);

[[nodiscard]] QString metric_title(const Metric& metric);

}  // namespace slamscope
