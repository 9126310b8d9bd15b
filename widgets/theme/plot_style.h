#pragma once

class QCustomPlot;

namespace slamscope {

/// Gives the background, every axis, grid and colour scale, and the legend the current theme's colours and
/// fonts. Graphs keep their pens. Call it from follow_theme(), and again after adding an axis rect.
void style_plot(QCustomPlot& plot);

}  // namespace slamscope
