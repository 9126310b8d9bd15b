#include "widgets/plots/run_plots.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/math/chi_square.h"
#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/parameters/parameter_display.h"
#include "widgets/theme/theme.h"

namespace slamscope {
namespace {

bool has_values(const Series& series) {
  return std::any_of(series.begin(), series.end(), [](double value) { return std::isfinite(value); });
}

/// A band that is the same at all times.
struct FlatBand {
  std::array<double, 2> times{};
  std::array<double, 2> low{};
  std::array<double, 2> high{};
};

PlotPanel landmark_panel(const QString& title, const std::vector<double>& times,
                         const std::map<int, Series>& series, int selected) {
  constexpr std::size_t most = 60;  // more curves would only hide each other
  const std::size_t stride = series.size() / most + 1;
  PlotPanel panel{stride > 1 ? title + QString(", 1 landmark in %1").arg(stride) : title, true};
  const auto chosen = series.find(selected);
  std::size_t index = 0;
  for (const auto& [id, values] : series) {
    if (index++ % stride != 0) continue;
    panel.traces.push_back(
        {times, values,
         chosen == series.end() ? blend(theme().landmark, theme().canvas, id % 3 * 0.25) : theme().border});
  }
  if (chosen != series.end()) {
    panel.traces.push_back({.times = times,
                            .values = chosen->second,
                            .colour = theme().selected,
                            .name = "the selected landmark",
                            .width = 2});
  }
  return panel;
}

}  // namespace

PlotContent error_plots(const DrawingPointer& run, const DrawingPointer& pinned, const RunNames& names) {
  const Theme& t = theme();
  const std::array<QString, 3> axes{"x", "y", "θ"};
  PlotContent content{{}, {run, pinned}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const QString what = !has_values(run->error[axis]) ? "" : run->truth.points.empty() ? " − GPS" : " error";
    PlotPanel& panel =
        content.panels.emplace_back(PlotPanel{axes[axis] + what + (axis < 2 ? " [m]" : " [°]")});
    panel.traces.push_back(
        {run->times, run->three_sigma[axis], t.estimate, what == " − GPS" ? "±3σ of both" : "±3σ", true});
    if (pinned) {
      panel.traces.push_back({pinned->times, pinned->three_sigma[axis], t.pinned, "", true});
      panel.traces.push_back({pinned->times, pinned->error[axis], t.pinned, names.pinned});
    }
    panel.traces.push_back({run->times, run->error[axis], t.truth, pinned ? names.live : ""});
  }
  return content;
}

PlotContent consistency_plots(const DrawingPointer& run, const DrawingPointer& pinned,
                              const RunNames& names) {
  const Theme& t = theme();
  PlotContent content{{}, {run, pinned}};
  if (has_values(run->nees)) {
    const Interval limits = chi_square_band(3);
    const auto band = std::make_shared<FlatBand>();
    band->times = {run->times.front(), run->times.back()};
    band->low.fill(limits.low);
    band->high.fill(limits.high);
    content.data.push_back(band);
    PlotPanel& panel = content.panels.emplace_back(
        PlotPanel{"Pose NEES", true, {{band->times, band->high, t.matched, "95% χ² band", true, band->low}}});
    if (pinned) panel.traces.push_back({pinned->times, pinned->nees, t.pinned, names.pinned});
    panel.traces.push_back({run->times, run->nees, t.truth, pinned ? names.live : ""});
  }
  if (run->nis.empty()) content.panels.push_back({"NIS: no reading was used", true});
  const bool is_one = run->nis.size() == 1;
  for (const NisSeries& series : run->nis) {
    const QString title = is_one ? "NIS per degree of freedom"
                                 : to_qt(series.name + " NIS per dof: " + format_number(series.mean, 3));
    PlotPanel& panel = content.panels.emplace_back(
        PlotPanel{title,
                  true,
                  {{series.times, series.high, t.matched, is_one ? "95% χ² band" : "", true, series.low}}});
    for (const NisSeries& before : pinned ? std::span(pinned->nis) : std::span<const NisSeries>()) {
      if (before.name == series.name)
        panel.traces.push_back({before.times, before.nis, t.pinned, is_one ? names.pinned : ""});
    }
    panel.traces.push_back({series.times, series.nis, t.truth, pinned && is_one ? names.live : ""});
  }
  return content;
}

PlotContent with_consistency(PlotContent errors, const DrawingPointer& run, const DrawingPointer& pinned) {
  PlotContent consistency = consistency_plots(run, pinned, {"", ""});
  std::vector<PlotPanel>& panels = consistency.panels;
  panels.resize((has_values(run->nees) ? 1 : 0) + (run->nis.empty() ? 0 : 1));
  if (has_values(run->nees)) panels.front().title = "NEES";
  if (!run->nis.empty())
    panels.back().title = run->nis.size() == 1 ? "NIS per dof" : to_qt(run->nis.front().name) + " NIS";
  for (PlotPanel& panel : panels) panel.traces.front().name = "95%";
  errors.panels.insert(errors.panels.end(), panels.begin(), panels.end());
  errors.data.insert(errors.data.end(), consistency.data.begin(), consistency.data.end());
  return errors;
}

PlotContent learned_plots(const DrawingPointer& run, const DrawingPointer& pinned, const RunNames& names) {
  const Theme& t = theme();
  PlotContent content{{}, {run, pinned}};
  for (const LearnedSeries& series : run->learned) {
    const ParameterSpec& spec = parameter(series.parameter);
    const QString unit = shown_unit(spec);
    PlotPanel& panel = content.panels.emplace_back(PlotPanel{
        .title = to_qt(spec.label) + (unit.isEmpty() ? "" : " [" + unit + "]"), .about_zero = false});
    panel.traces.push_back({run->times, series.high, t.estimate, "±3σ", true, series.low});
    for (const LearnedSeries& before :
         pinned ? std::span(pinned->learned) : std::span<const LearnedSeries>()) {
      if (before.parameter == series.parameter)
        panel.traces.push_back({pinned->times, before.value, t.pinned, names.pinned});
    }
    if (!series.truth.empty()) panel.traces.push_back({run->times, series.truth, t.truth, "true"});
    panel.traces.push_back({.times = run->times, .values = series.value, .colour = t.estimate, .width = 1.5});
  }
  return content;
}

PlotContent variance_plots(const DrawingPointer& run, const DrawingPointer& pinned, const RunNames& names) {
  const std::array<QString, 3> titles{"x variance [m²]", "y variance [m²]", "θ variance [deg²]"};
  PlotContent content{{}, {run, pinned}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    PlotPanel& panel = content.panels.emplace_back(PlotPanel{titles[axis], true});
    if (pinned) panel.traces.push_back({pinned->times, pinned->variance[axis], theme().pinned, names.pinned});
    panel.traces.push_back({.times = run->times,
                            .values = run->variance[axis],
                            .colour = theme().estimate,
                            .name = pinned ? names.live : "",
                            .width = 1.5});
  }
  return content;
}

std::shared_ptr<const LandmarkVariances> landmark_variances(const Run& run,
                                                            const std::vector<MapSample>& history) {
  auto result = std::make_shared<LandmarkVariances>();

  for (std::size_t i = 0; i < history.size(); ++i) {
    result->times.push_back(run.log().frames[history[i].frame].time);
    for (const LandmarkEstimate& landmark : history[i].landmarks) {
      if (landmark.known) continue;
      const auto put = [&](std::map<int, Series>& series, double variance) {
        series.try_emplace(landmark.id, history.size(), std::numeric_limits<double>::quiet_NaN())
            .first->second[i] = variance;
      };
      const bool walls = landmark.kind == LandmarkKind::wall;
      result->has_only_walls &= walls;
      const Vector3 variance = landmark.covariance.diagonal();
      put(result->position, walls ? variance.x() : variance.x() + variance.y());
      if (landmark.kind != LandmarkKind::point) put(result->angle, degrees(degrees(variance[walls ? 1 : 2])));
    }
  }
  return result;
}

PlotContent landmark_plots(const std::shared_ptr<const LandmarkVariances>& variances, int selected) {
  const bool walls = variances->has_only_walls;
  const QString title = variances->position.empty() ? "This run estimates no landmark"
                        : walls                     ? "r variance [m²]"
                                                    : "Position variance [m²]";
  PlotContent content{{landmark_panel(title, variances->times, variances->position, selected)}, {variances}};
  if (!variances->angle.empty()) {
    content.panels.push_back(landmark_panel(walls ? "α variance [deg²]" : "Angle variance [deg²]",
                                            variances->times, variances->angle, selected));
  }
  return content;
}

}  // namespace slamscope
